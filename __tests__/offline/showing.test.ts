import { persist } from 'fetchwell/plugins'
import { deferred, memoryStorage } from '../support/network'
import { pass, settle, world } from './support/world'

const numbers = (count) => Array.from({ length: count }, (_, index) => index)

describe('onSettled', () => {
  test('the run waits for it, and the next item does not', async () => {
    const { openReady, server } = world()
    const slow = deferred()
    const onSettled = jest.fn(() => slow.promise)
    const tab = await openReady({ add: { onSettled } })
    const settled = jest.fn()
    void tab.add('first').then(settled)
    tab.add('second')
    await settle()
    expect([server.applied.length, tab.items(), settled.mock.calls]).toEqual([2, [], []])
    expect(onSettled.mock.calls[0].slice(0, 2)).toMatchObject([{ data: { id: 1 } }, { body: { title: 'first' } }])
    slow.resolve()
    await settle()
    expect(settled).toHaveBeenCalledTimes(1)
  })

  test('one that waits for a reload is not held up for ever by the items behind it', async () => {
    const tab = await world().openReady({
      add: { invalidates: undefined, onSettled: (_, __, { client }) => client.invalidate('/todos') },
    })
    await Promise.all(['first', 'second', 'third'].map((title) => tab.add(title)))
    await settle()
    expect(tab.todos().map(({ id }) => id)).toEqual([1, 2, 3])
  })

  test('it runs once after a failure and after a discard, and not after a reset', async () => {
    const { openReady, holdWrites } = world()
    const onSettled = jest.fn()
    const tab = await openReady({ add: { onSettled } })
    const failed = tab.add('bad')
    await failed
    failed.abort()
    holdWrites()
    tab.queue.discard(tab.add('discarded').requestId)
    tab.add('hidden')
    tab.client.reset()
    await settle()
    expect(onSettled.mock.calls.map(([{ error }]) => error.name)).toEqual(['HttpError', 'AbortError'])
  })

  test("the endpoint's runs in the tab that sends, and a hook's in the tab that called", async () => {
    const { openReady, holdWrites, writes, goOnline } = world()
    const [inSender, inCaller, ofHook] = [jest.fn(), jest.fn(), jest.fn()]
    const sender = await openReady({ add: { onSettled: inSender } })
    const caller = await openReady({ add: { onSettled: inCaller } })
    holdWrites()
    sender.add('first')
    await settle()
    const run = caller.add('second', { onSettled: ofHook })
    await settle()
    goOnline()
    writes()[0].serve()
    await run
    expect([inSender, inCaller, ofHook].map(({ mock }) => mock.calls.length)).toEqual([2, 0, 1])
    expect(ofHook.mock.calls[0][0].data).toEqual({ id: 2, title: 'second' })
  })
})

describe('a patch with replay', () => {
  async function oneTab() {
    const shared = world()
    shared.server.todos.ann = [{ id: 7, title: 'old' }]
    const optimistic = (patch, { body }) =>
      patch('/todos', (todos) => todos.map((todo) => (todo.id === 7 ? { ...todo, ...body } : todo)), { replay: true })
    const tab = await shared.openReady()
    const edit = (title) => tab.client.run(tab.api.upload({ body: { title } }), { optimistic })
    return { ...shared, shared, tab, edit }
  }

  test('lets answers in beneath an item that is out', async () => {
    const { tab, edit, holdWrites, server } = await oneTab()
    holdWrites()
    edit('new')
    await settle()
    server.todos.ann.push({ id: 8, title: 'theirs' })
    await tab.client.invalidate()
    expect(tab.titles()).toEqual(['new', 'theirs'])
  })

  test('is replayed over a read that was in flight at its delivery', async () => {
    const { tab, edit, shared, requests } = await oneTab()
    shared.onRequest = (request) => request.method !== 'GET' && request.serve()
    void tab.client.invalidate()
    await edit('new')
    requests
      .findLast(({ method }) => method === 'GET')
      .answer([
        { id: 7, title: 'old' },
        { id: 8, title: 'theirs' },
      ])
    await settle()
    expect([tab.titles(), requests.length]).toEqual([['new', 'theirs'], 3])
  })

  test('does not hold back the reload of the item before it', async () => {
    const { tab, edit, holdWrites, writes, server } = await oneTab()
    holdWrites()
    tab.add('milk')
    edit('new')
    await settle()
    server.todos.ann.push({ id: 8, title: 'theirs' })
    writes()[0].serve()
    await settle()
    expect(tab.titles()).toEqual(['new', 'theirs', 'milk'])
  })
})

describe('a real id', () => {
  test('an edit that onSuccess makes shows at once', async () => {
    const { openReady, holdWrites, writes } = world()
    const onSuccess = ({ id }) => void tab.rename(id, 'oat milk')
    const tab = await openReady({ add: { onSuccess } })
    holdWrites()
    tab.add('milk')
    await settle()
    writes()[0].serve()
    await settle()
    expect(tab.todos()).toEqual([{ id: 1, title: 'oat milk' }])
  })

  test('an edit stays in view while the calling tab checks the answer that another tab had', async () => {
    const { openReady, holdWrites, writes } = world()
    const checked = deferred()
    const schema = { '~standard': { version: 1, validate: (value) => checked.promise.then(() => ({ value })) } }
    const [sender, caller] = [await openReady(), await openReady({ add: { schema } })]
    holdWrites()
    sender.client.run(sender.api.upload({ body: {} }))
    await settle()
    caller.rename(caller.add('milk').requestId, 'oat milk')
    caller.screens.length = 0
    for (const index of [0, 1]) {
      await settle()
      writes()[index].serve()
    }
    await settle()
    expect(caller.titles()).toEqual(['oat milk'])
    checked.resolve()
    await settle()
    expect(caller.todos()).toEqual([{ id: 1, title: 'oat milk' }])
    expect(caller.screens.flat().map(({ title }) => title)).not.toContain('milk')
  })
})

describe('work', () => {
  test.each(['discarded', 'failed'])('hundreds of items that are %s oldest first replay the rest once', async (how) => {
    const { openReady, holdWrites, writes } = world()
    const tab = await openReady()
    const updater = jest.fn((todos) => [...todos, {}])
    const queueOne = (body) =>
      tab.client.run(tab.api.upload({ body }), { optimistic: (patch) => patch('/todos', updater) })
    holdWrites()
    const parent = tab.add('parent')
    const runs = numbers(300).map(() => queueOne(how === 'failed' ? { parent: parent.requestId } : {}))
    numbers(100).forEach(() => queueOne({}))
    await settle()
    updater.mockClear()
    if (how === 'failed') writes()[0].answer({}, 400)
    else for (const run of [parent, ...runs]) run.abort()
    await settle()
    expect(tab.todos()).toHaveLength(100)
    // The first rollback of a tick shows at once, and the others together.
    expect(updater.mock.calls.length).toBeLessThanOrEqual(500)
  })

  test('a burst of deliveries shares its writes of the stored cache', async () => {
    const { openReady, goOffline, goOnline, stored } = world()
    const storage = memoryStorage()
    const tab = await openReady()
    tab.client.use(persist({ storage }))
    goOffline()
    const runs = numbers(100).map((number) => tab.add(`todo ${number}`))
    await pass(500)
    storage.setItem.mockClear()
    goOnline()
    tab.queue.resume()
    await Promise.all(runs)
    expect(storage.setItem.mock.calls.length).toBeLessThanOrEqual(5)
    expect([storage.setItem.mock.lastCall[1], stored.size]).toEqual([expect.stringContaining('todo 99'), 1])
  })

  test('a crash in such a burst loses no change from the stored cache, and sends nothing delivered again', async () => {
    const shared = world({ persists: true })
    const first = await shared.openReady()
    await pass(500)
    shared.onRequest = (request) => request.body?.title !== 'third' && request.serve()
    for (const title of ['first', 'second', 'third']) first.add(title)
    await settle()
    first.close()
    shared.goOffline()
    const second = await shared.openReady()
    expect(second.todos()).toMatchObject([{ id: 1 }, { id: 2 }, { title: 'third' }])
    expect(shared.writes().map(({ body }) => body.title)).toEqual(['first', 'second', 'third', 'third'])
  })
})

test('an idOf that gives back the requestId renames nothing and fails nothing', async () => {
  const shared = world()
  const tab = await shared.openReady({
    add: { idOf: (todo, requestId) => todo?.id ?? requestId, invalidates: undefined },
  })
  shared.onRequest = (request) => request.answer(new Response(null, { status: 204 }))
  const run = tab.add('milk')
  expect([(await run).error, tab.todos()]).toEqual([undefined, [{ id: run.requestId, title: 'milk' }]])
})
