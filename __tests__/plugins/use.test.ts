import { logger } from 'fetchwell/plugins'
import { takeLogs } from '../support/logs'
import { network } from '../support/network'

const fail = (message) => () => {
  throw new Error(message)
}

test('a plugin that throws, when added, told or undone, is reported, and the others and the run carry on', async () => {
  const { client } = network({}, () => 1)
  const heard = []
  client.use(fail('when added'))
  client.use((own) => own.subscribe(({ payload }) => payload && fail('when told')()))
  client.use(() => fail('when undone'))()
  client.use((own) => own.subscribe(({ type }) => heard.push(type)))
  expect(await client.fetch('/a').unwrap()).toBe(1)
  expect([client.getData('/a'), heard]).toEqual([1, ['GET /a/pending', 'GET /a/fulfilled']])
  expect(takeLogs()).toEqual(['when added', 'when undone', 'when told'].map((text) => expect.stringContaining(text)))
})

test('an undo runs once', () => {
  const undo = jest.fn()
  const stop = network().client.use(() => undo)
  stop()
  stop()
  expect(undo).toHaveBeenCalledTimes(1)
})

test('a plugin that was not called says so', () => {
  expect(() => network().client.use(logger as never)).toThrow('use(logger())')
})
