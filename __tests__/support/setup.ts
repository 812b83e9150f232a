import { format } from 'node:util'
import { logs, takeLogs } from './logs'

console.error = console.warn = (...args) => void logs.push(format(...args))

afterEach(() => {
  jest.useRealTimers()
  jest.restoreAllMocks()
  expect(takeLogs()).toEqual([])
})
