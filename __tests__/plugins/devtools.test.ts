import { devtools } from 'fetchwell/plugins'
import { takeLogs } from '../support/logs'
import { drain, json, network } from '../support/network'

/** Installs the part of the extension that `connect` documents. */
function extension() {
  const connection = {
    init: jest.fn(),
    send: jest.fn(),
    subscribe: jest.fn(),
    unsubscribe: jest.fn(),
    error: jest.fn(),
  }
  const connect = jest.fn((_) => connection)
  globalThis.__REDUX_DEVTOOLS_EXTENSION__ = Object.assign(() => {}, { connect })
  const shown = (key) => connection.send.mock.calls.map(([{ type }, state]) => [type, state[key]])
  return { ...connection, connect, shown }
}

afterEach(() => delete globalThis.__REDUX_DEVTOOLS_EXTENSION__)

test('it connects with the cache as it is, then sends each action with the state that followed', async () => {
  const { connect, init, shown } = extension()
  const { client } = network({}, () => [1])
  client.setData('/earlier', 1)
  client.use(devtools())
  await client.fetch('/todos')
  expect(connect.mock.calls).toEqual([[expect.objectContaining({ name: 'fetchwell' })]])
  expect(init.mock.calls).toMatchObject([[{ 'GET /earlier': { data: 1 } }]])
  expect(shown('GET /todos').filter(([type]) => type !== 'cache/changed')).toMatchObject([
    ['GET /todos/pending', { data: undefined, fetching: true }],
    ['GET /todos/fulfilled', { data: [1], fetching: false }],
  ])
})

test('writes that have no action show once for each tick, and only if they changed something', async () => {
  const { shown } = extension()
  const { client } = network()
  client.use(devtools())
  for (const write of [
    () => [1, 2].forEach((n) => client.setData('/a', n)),
    () => client.setData('/a', 2),
    client.reset,
  ]) {
    write()
    await drain()
  }
  expect(shown('GET /a')).toMatchObject([
    ['cache/changed', { data: 2 }],
    ['cache/changed', undefined],
  ])
})

test('a pending patch is marked, and its rollback shows', async () => {
  const { shown } = extension()
  const { client, requests } = network()
  client.setData('/a', 1)
  client.use(devtools())
  const run = client.run('PUT /a', { optimistic: (patch) => patch('/a', () => 2) })
  requests[0].fail()
  await run
  expect(shown('GET /a')).toMatchObject([
    ['PUT /a/pending', { data: 2, optimistic: true }],
    ['PUT /a/rejected', { data: 1, optimistic: false }],
  ])
})

test('no header value or body of a request is sent to it', async () => {
  const { send } = extension()
  const reply = ({ url }) => json({}, url.endsWith('bad') ? 400 : 200, { 'x-token': 'secret' })
  const { client } = network({ headers: { authorization: 'secret' } }, reply)
  client.use(devtools())
  for (const url of ['POST /good', 'POST /bad'])
    await client.fetch(url, { body: { password: 'secret' }, headers: { 'x-key': 'secret' } })
  const sent = JSON.stringify(send.mock.calls)
  expect(sent).toContain('HttpError')
  expect(sent).not.toContain('secret')
})

test('after its undo nothing is sent, not even what was due', async () => {
  const { send, unsubscribe } = extension()
  const { client } = network({}, () => 1)
  const stop = client.use(devtools())
  client.setData('/a', 1)
  stop()
  await client.fetch('/b')
  expect([send.mock.calls.length, unsubscribe.mock.calls.length]).toEqual([0, 1])
})

test('without the extension it is silent, and an extension that throws is reported', async () => {
  const { client } = network({}, () => 1)
  client.use(devtools())
  await client.fetch('/a')
  expect(takeLogs()).toEqual([])
  extension().send.mockImplementation(() => {
    throw new Error('Disconnected')
  })
  client.use(devtools())
  client.setData('/b', 1)
  expect(await client.fetch('/c').unwrap()).toBe(1)
  await drain()
  expect(takeLogs().join()).toContain('Disconnected')
})
