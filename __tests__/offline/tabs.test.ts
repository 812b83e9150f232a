import { pass, settle, world } from './support/world'

describe.each([
  ['a storage, locks and a channel', { storage: 'text' }],
  ['IndexedDB, locks and a channel', { storage: 'database' }],
  ['IndexedDB without locks', { storage: 'database', locks: false }],
  ['a storage without a channel', { storage: 'text', channel: false }],
  ['IndexedDB alone', { storage: 'database', locks: false, channel: false }],
])('with %s', (_, setting) => {
  test('a todo that was added and renamed offline outlives a reload, and arrives once', async () => {
    const { openReady, goOffline, goOnline, server, writes, stored } = world({ ...setting, persists: true })
    const first = await openReady()
    goOffline()
    const added = first.add('milk')
    expect(first.titles()).toEqual(['milk'])
    expect(await first.queue.stored(first.rename(added.requestId, 'oat milk'))).toBe(true)
    await pass(500)
    first.close()

    const second = await openReady()
    expect(second.todos()).toEqual([{ id: added.requestId, title: 'oat milk' }])
    expect(second.items()).toMatchObject([
      { id: added.requestId, name: 'add', input: { body: { title: 'milk' } }, durable: true },
      { name: 'rename', status: 'queued', attempts: 0, durable: true },
    ])
    goOnline()
    await pass(4000)
    expect(server.applied.map(({ title }) => title)).toEqual(['milk', 'oat milk'])
    expect(writes().at(-1).path).toBe('/todos/1')
    expect(second.queue.getState()).toEqual({ status: 'idle', items: [] })
    expect(second.todos()).toEqual([{ id: 1, title: 'oat milk' }])
    expect(second.screens.slice(1).map((todos) => todos.map(({ title }) => title).join())).not.toContain('milk')
    expect([...stored.values()].join()).not.toMatch(/milk|authorization/)
  })

  test("one tab sends another's call, whose run and hook get the answer", async () => {
    const { openReady, holdWrites, writes } = world(setting)
    const [inSender, inCaller, ofHook] = [jest.fn(), jest.fn(), jest.fn()]
    const sender = await openReady({ add: { onSuccess: inSender } })
    const caller = await openReady({ add: { onSuccess: inCaller } })
    holdWrites()
    sender.add('first')
    await settle()
    const run = caller.add('second', { onSuccess: ofHook })
    await pass(8000, 4)
    expect([sender.titles(), caller.titles()]).toEqual(Array(2).fill(['first', 'second']))
    expect(writes()).toHaveLength(1)

    writes()[0].serve()
    await settle()
    writes()[1].serve()
    await pass(1500)
    expect(writes().map(({ tab }) => tab === sender)).toEqual([true, true])
    expect(await run).toMatchObject({ data: { id: 2, title: 'second' }, meta: { status: 200 } })
    expect([inSender, inCaller, ofHook].map(({ mock }) => mock.calls.length)).toEqual([2, 0, 1])
    expect(caller.todos().map(({ id }) => id)).toEqual([1, 2])
  })

  test('another tab takes over, with the same key, when the sender closes during a request', async () => {
    const { openReady, holdWrites, goOnline, writes, server } = world(setting)
    const [sender, other] = [await openReady(), await openReady()]
    holdWrites()
    sender.add('milk')
    await pass(1000)
    server.handle(writes()[0])
    goOnline()
    sender.close()
    await pass(1500)
    expect(writes().map(({ key }) => key)).toEqual([writes()[0].key, writes()[0].key])
    expect(other.todos()).toEqual([{ id: 1, title: 'milk' }])
    expect(other.screens.every((todos) => todos.length < 2)).toBe(true)
  })
})

test.each([true, false])(
  'a frozen sender is replaced, and writes nothing when it wakes (channel: %s)',
  async (channel) => {
    const { openReady, holdWrites, goOnline, writes, server, stored } = world({ channel })
    const [sender, other] = [await openReady(), await openReady()]
    holdWrites()
    const run = sender.add('milk')
    sender.add('eggs')
    await pass(1000)
    sender.gate.freeze()
    goOnline()
    await pass(10_000, 4)
    expect(server.applied.map(({ title }) => title)).toEqual(['milk', 'eggs'])

    writes()[0].answer({}, 503)
    sender.gate.wake()
    await pass(5000)
    expect(writes()).toHaveLength(3)
    expect((await run).error).toBeUndefined()
    expect([sender.items(), other.items(), stored.size]).toEqual([[], [], 1])
    expect(sender.todos()).toEqual(server.todos.ann)
  },
)

test('a tab commits and invalidates for an item that came and went before it looked', async () => {
  const { openReady } = world()
  const [sender, other] = [await openReady(), await openReady()]
  other.gate.freeze()
  await sender.rename((await sender.add('milk')).data.id, 'oat milk')
  other.gate.wake()
  await settle()
  expect(other.todos()).toEqual([{ id: 1, title: 'oat milk' }])
})

test('discarding in one tab stops the request in another, and rolls back in both', async () => {
  const { openReady, holdWrites, writes } = world()
  const [sender, other] = [await openReady(), await openReady()]
  holdWrites()
  const run = sender.add('milk')
  await settle()
  other.queue.discard(run.requestId)
  expect(other.titles()).toEqual([])
  expect(await run).toMatchObject({ aborted: true })
  expect([sender.titles(), writes()[0].init.signal.aborted]).toEqual([[], true])
})

test("a failure in the sending tab reaches the caller's run, and either tab can retry", async () => {
  const { openReady, holdWrites, writes, goOnline } = world()
  const [sender, caller] = [await openReady(), await openReady()]
  holdWrites()
  sender.add('first')
  await settle()
  const run = caller.add('second')
  await settle()
  writes()[0].serve()
  await settle()
  writes()[1].answer({ problem: 'locked' }, 403)
  expect((await run).error).toMatchObject({ name: 'HttpError', status: 403, data: { problem: 'locked' } })
  goOnline()
  caller.queue.retry(run.requestId)
  await settle()
  expect([sender.titles(), caller.titles()]).toEqual(Array(2).fill(['first', 'second']))
})

test('an item in memory keeps its place among those of other tabs, until its tab closes', async () => {
  const { openReady, goOffline, goOnline, writes } = world()
  const [other, holder] = [await openReady(), await openReady()]
  const queueBoth = async (title) => {
    goOffline()
    other.add(`before ${title}`)
    await settle()
    expect(await holder.queue.stored(holder.client.run(holder.api.upload({ body: new Blob([title]) })))).toBe(false)
    await other.queue.stored(other.add(`after ${title}`))
    goOnline()
  }
  const sent = (count) =>
    writes()
      .slice(-count)
      .map(({ body, path }) => body?.title ?? path)

  await queueBoth('one')
  await pass(1000)
  expect(sent(3)).toEqual(['before one', '/files', 'after one'])
  await queueBoth('two')
  holder.close()
  await pass(1000)
  expect(sent(2)).toEqual(['before two', 'after two'])
})

test('an item with an unknown name holds back later ones, until a tab that knows it sends them', async () => {
  const { openReady, goOffline, goOnline, writes, stored, server } = world()
  const newer = await openReady()
  goOffline()
  await newer.queue.stored(newer.client.run(newer.api.upload({ body: { title: 'new' } })))
  newer.close()
  goOnline()
  const [before, count] = [stored.get('fetchwell-outbox:0'), writes().length]
  const warn = jest.spyOn(console, 'warn').mockImplementation()

  const older = await openReady({ names: ['add'] })
  older.add('later')
  await pass(8000, 3)
  expect([writes().length, stored.get('fetchwell-outbox:0')]).toEqual([count, before])
  expect(older.queue.getState().status).toBe('waiting')
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/another version/)]])

  await openReady()
  expect(writes()[count].path).toBe('/files')
  expect([server.applied.length, older.items()]).toEqual([1, []])
})
