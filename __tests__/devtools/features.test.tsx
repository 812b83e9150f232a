import { endpoint, setAppState } from 'fetchwell'
import { outbox, waitForNetwork } from 'fetchwell/offline'
import { stream } from 'fetchwell/streams'
import { takeLogs } from '../support/logs'
import { deferred, json, memoryStorage, network } from '../support/network'
import { pass, step } from '../support/react'
import { drawn, panel, root, withPanel } from './panel'
import { Reader } from './reader'

afterEach(() => setAppState({ online: undefined }))

describe('the outbox', () => {
  const add = endpoint<string, { params: { list: string }; body: object }>('POST /lists/:list', {
    optimistic: (patch) => patch('/lists', (rows: string[]) => [...rows, 'new']),
  })
  let stop
  afterEach(() => stop())

  async function withOutbox(reply) {
    const { client, lines } = network({}, reply)
    const queue = outbox({ updates: { add }, owner: () => 'me', storage: memoryStorage() })
    await withPanel(client, null, { outbox: queue })
    stop = client.use(queue)
    // It warns that jsdom has no Web Locks.
    takeLogs()
    client.setData('/lists', [])
    const call = async (list) => {
      client.run(add({ params: { list }, body: { text: 'secret' } }), { headers: { 'x-key': 'secret' } })
      await pass(100)
      await drawn()
    }
    return { queue, lines, call }
  }

  test('a failed item is shown without its body, and can be retried or discarded', async () => {
    let status = 422
    const { queue, lines, call } = await withOutbox(() => json(null, status))
    await call('one')
    await call('two')
    await panel.open('Outbox')
    expect(panel.rows()).toEqual(Array(2).fill(expect.stringMatching(/^failed add HttpError.* 1 attempt$/)))
    expect(panel.detail()).toContain('list: "one"')
    expect(root().innerHTML).not.toContain('secret')

    status = 200
    await panel.press('Discard')
    await panel.press('Yes, discard')
    await panel.press('Retry')
    await pass(600)
    expect(lines()).toEqual(['POST /lists/one', 'POST /lists/two', 'POST /lists/two'])
    expect([queue.getState().items, panel.rows()]).toEqual([[], []])
  })

  test('offline, an item waits with its patch under its own name, and goes when that ends', async () => {
    const { lines, call } = await withOutbox(() => 1)
    await panel.press('Offline')
    await call('one')
    await panel.open('Patches')
    expect([lines(), panel.detail()]).toEqual([[], expect.stringContaining('POST /lists/one data[0] added "new"')])
    await panel.press('Offline')
    await pass(100)
    expect([lines(), panel.rows()]).toEqual([['POST /lists/one'], []])
  })
})

test('a read that waits for a network is paused', async () => {
  const { client } = network({}, () => 1)
  client.use(waitForNetwork())
  const app = await withPanel(client)
  await panel.press('Offline')
  await app.update(<Reader source="/a" />)
  expect(panel.rows()[0]).toMatch(/^paused/)
  await panel.press('Offline')
  await panel.open('Timeline')
  expect([app.text(), panel.rows()]).toEqual(['1', [expect.stringContaining('200 GET /a mount · 2 attempts')]])
})

test('a stream shows as streaming, and then as done', async () => {
  const { client } = network()
  const end = deferred()
  const body = new ReadableStream({
    async start(controller) {
      controller.enqueue(new TextEncoder().encode('1\n'))
      await end.promise
      controller.close()
    },
  })
  client.configure({ fetch: async () => new Response(body, { headers: { 'content-type': 'application/x-ndjson' } }) })
  await withPanel(client, <Reader source={stream('/feed')} />)
  await panel.pick(/^streaming GET \/feed/)
  expect(panel.detail()).toMatch(/The events of a stream \(mount\) .* 0: 1/)
  await step(() => end.resolve())
  await panel.open('Timeline')
  expect(panel.rows()).toEqual([expect.stringMatching(/^200 GET \/feed\S*( \S+)? mount \d+ ms/)])
})
