import { format } from 'node:util'
import { logs, takeLogs } from './logs'
import { SLOW_MACHINE } from './slowMachine'

console.error = console.warn = (...args) => {
  const text = format(...args)
  if (!SLOW_MACHINE.test(text)) logs.push(text)
}

afterEach(() => {
  jest.useRealTimers()
  jest.restoreAllMocks()
  expect(takeLogs()).toEqual([])
})
