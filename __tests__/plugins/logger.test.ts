import { createTask } from 'fetchwell/core'
import { logger } from 'fetchwell/plugins'
import { deferred, drain, fakeTime, json, network } from '../support/network'

beforeEach(fakeTime)

function logging(config = {}, reply?) {
  const logged = []
  jest.spyOn(console, 'log').mockImplementation((...args) => logged.push(args.join(' ')))
  const net = network(config, reply)
  return { ...net, logged, stop: net.client.use(logger()) }
}

test('each finished request is one line with its duration, until the undo', async () => {
  const { client, requests, logged, stop } = logging()
  const runs = [client.fetch('/todos/:id', { params: { id: 1 } }), client.run('POST /todos'), client.fetch('/slow')]
  const endings = [() => requests[0].answer({}), () => requests[1].answer({}, 500), runs[2].abort]
  for (const end of endings) {
    jest.advanceTimersByTime(40)
    end()
    await drain()
  }
  stop()
  client.run('POST /todos').abort()
  expect(logged).toEqual([
    '[fetchwell] GET /todos/:id succeeded in 40 ms',
    expect.stringMatching(/^\[fetchwell] POST \/todos failed in 80 ms: .*500/),
    '[fetchwell] GET /slow was aborted in 120 ms',
  ])
})

test('retries make one line, which holds no header value, body or argument', async () => {
  const { client, logged, requests } = logging({ headers: { authorization: 'secret' } }, () => json({}, 503))
  const run = client.run('POST /login', { headers: { 'x-key': 'secret' }, retry: (_, n) => n < 3 && 1 })
  for (let attempt = 0; attempt < 3; attempt++) await drain().then(() => jest.advanceTimersByTime(1))
  await run
  await client.run('POST /login', { body: { password: 'secret' } })
  await client.run(createTask('login', async (_: string) => 1)('secret'))
  expect([requests.length, logged.length]).toEqual([4, 3])
  expect(logged.join()).not.toContain('secret')
})

test("a task's ending is told in one line, whatever it throws", async () => {
  const { client, logged } = logging()
  const failing = () => Promise.reject(new Error('One\n  two'))
  await client.run(createTask('multi/line', failing)())
  await client.run(createTask('bare', failing, { serializeError: () => ({ code: 'E' }) })())
  await client.run(createTask('skipped', failing, { condition: () => false, dispatchConditionRejection: true })())
  expect(logged).toEqual([
    '[fetchwell] multi/line failed in 0 ms: One two',
    '[fetchwell] bare failed in 0 ms',
    '[fetchwell] skipped was skipped',
  ])
})

test('tasks that share a request id each get their own duration', async () => {
  const { client, logged } = logging()
  const gate = deferred()
  const slow = client.run(createTask('slow', () => gate.promise, { idGenerator: () => 'same' })())
  jest.advanceTimersByTime(50)
  await client.run(createTask('quick', async () => 1, { idGenerator: () => 'same' })())
  gate.resolve()
  await slow
  expect(logged).toEqual(['[fetchwell] quick succeeded in 0 ms', '[fetchwell] slow succeeded in 50 ms'])
})
