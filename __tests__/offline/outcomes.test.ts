import { takeLogs } from '../support/logs'
import { pass, settle, world } from './support/world'

const KEY = 'fetchwell-outbox'
const titlesAt = (server) => server.applied.map(({ title }) => title)
const numbers = (count) => Array.from({ length: count }, (_, index) => index)
const warned = (pattern) => expect(takeLogs()).toEqual([expect.stringMatching(pattern)])

describe('an outcome is never guessed', () => {
  test.each([
    ['in order', (runs) => runs],
    ['with gaps', (runs) => runs.filter((_, index) => index % 2)],
  ])('every run is aborted when another tab discards hundreds of items %s', async (_, pick) => {
    const { openReady, holdWrites } = world()
    const [other, caller] = [await openReady(), await openReady()]
    holdWrites()
    const runs = numbers(500).map((number) => caller.add(`todo ${number}`))
    await settle()
    const discarded = pick(runs)
    for (const { requestId } of discarded) other.queue.discard(requestId)
    const outcomes = await Promise.all(discarded)
    expect(outcomes.filter(({ aborted }) => !aborted)).toEqual([])
    expect(caller.todos()).toHaveLength(runs.length - discarded.length)
  })

  test('a tab that slept through hundreds of deliveries, with no channel, learns of each and repeats none', async () => {
    const { openReady, goOffline, goOnline, writes, server } = world({ channel: false })
    server.todos.ann = [{ id: 0, title: 'old' }]
    const sleeper = await openReady()
    goOffline()
    const runs = numbers(250).map((number) => sleeper.rename(0, `title ${number}`))
    await settle()
    sleeper.gate.freeze()
    goOnline()
    const other = await openReady()
    await pass(10_000)
    expect(other.items()).toEqual([])
    const { length } = writes()
    sleeper.gate.wake()
    await pass(5000)
    expect((await Promise.all(runs)).filter(({ error }) => error)).toEqual([])
    expect([writes().length, sleeper.titles()]).toEqual([length, ['title 249']])
  })

  test('a run of discards does not cost the real ids that are remembered', async () => {
    const { openReady, holdWrites, goOnline } = world()
    const tab = await openReady()
    const created = tab.add('milk')
    await created
    holdWrites()
    const runs = numbers(250).map((number) => tab.add(`todo ${number}`))
    await settle()
    for (const run of runs) run.abort()
    await settle()
    tab.close()
    goOnline()
    expect((await (await openReady()).rename(created.requestId, 'oat milk')).data).toEqual({ id: 1, title: 'oat milk' })
  })

  test('items that a stale write has wiped out are stored again, and go in order', async () => {
    const { openReady, goOffline, goOnline, stored, server } = world()
    const tab = await openReady()
    goOffline()
    await tab.queue.stored(tab.add('first'))
    await settle()
    const before = new Map(stored)
    const runs = [tab.add('second'), tab.add('third')]
    await settle()
    stored.clear()
    before.forEach((value, key) => stored.set(key, value))
    runs.push(tab.add('fourth'))
    goOnline()
    await pass(5000)
    expect(titlesAt(server)).toEqual(['first', 'second', 'third', 'fourth'])
    expect((await Promise.all(runs)).map(({ data }) => data.title)).toEqual(['second', 'third', 'fourth'])
  })

  test('an item that leaves storage with no outcome fails, and a retry has its key', async () => {
    const { openReady, goOffline, goOnline, stored, writes } = world()
    const tab = await openReady()
    goOffline()
    const run = tab.add('milk')
    await settle()
    const head = JSON.parse(stored.get(KEY))
    stored.set(KEY, JSON.stringify({ ...head, revision: head.revision + 1, slots: [], log: [...head.log, [0]] }))
    stored.delete(`${KEY}:0`)
    await pass(6000)
    expect((await run).error.message).toMatch(/may not have been sent/)
    expect([tab.titles(), tab.items()]).toMatchObject([[], [{ status: 'failed', durable: true }]])
    goOnline()
    tab.queue.retry(run.requestId)
    await settle()
    expect([tab.titles(), new Set(writes().map(({ key }) => key)).size]).toEqual([['milk'], 1])
  })
})

test('two tabs whose views of the storage lag lose nothing, and each keeps its order', async () => {
  const { openReady, goOffline, goOnline, server } = world()
  const copies = [new Map(), new Map()]
  const lagging = (own, other) => {
    const change = (apply) => {
      apply(own)
      setTimeout(() => apply(other), 100)
    }
    return {
      getItem: (key) => own.get(key),
      setItem: (key, value) => change((copy) => copy.set(key, value)),
      removeItem: (key) => change((copy) => copy.delete(key)),
    }
  }
  const tabs = [
    await openReady({ storage: lagging(copies[0], copies[1]) }),
    await openReady({ storage: lagging(copies[1], copies[0]) }),
  ]
  goOffline()
  for (const number of numbers(10)) {
    tabs.forEach((tab, index) => tab.add(`${index} ${number}`))
    await settle(3)
    await jest.advanceTimersByTimeAsync(60)
  }
  await pass(1000)
  // A tab that is still open would store a lost item again.
  for (const tab of tabs) tab.close()
  await pass(500)
  goOnline()
  await openReady({ storage: lagging(copies[0], copies[1]) })
  await pass(1000)
  for (const index of [0, 1])
    expect(titlesAt(server).filter((title) => title[0] === `${index}`)).toEqual(numbers(10).map((n) => `${index} ${n}`))
})

describe('on a full storage', () => {
  function fillable() {
    const state = {
      isFull: false,
      wrapStorage: (storage) => ({
        ...storage,
        setItem: (...args) => (state.isFull ? Promise.reject(new Error('It is full.')) : storage.setItem(...args)),
      }),
    }
    return state
  }

  test('an edit gets the real id after a reload, though that id could not be stored', async () => {
    const { openReady, holdWrites, goOnline, writes, server } = world()
    const disk = fillable()
    const tab = await openReady({ wrapStorage: disk.wrapStorage })
    holdWrites()
    await tab.queue.stored(tab.rename(tab.add('milk').requestId, 'oat milk'))
    await settle()
    disk.isFull = true
    writes()[0].serve()
    await settle()
    tab.close()
    goOnline()
    const next = await openReady()
    expect([server.todos.ann, next.items()]).toEqual([[{ id: 1, title: 'oat milk' }], []])
    expect(new Set(writes().map(({ path }) => path))).toEqual(new Set(['/todos', '/todos/1']))
    warned(/full/)
  })

  test('a create is deleted once its edit has been delivered too', async () => {
    const { openReady, holdWrites, goOnline, writes, stored } = world()
    const disk = fillable()
    const tab = await openReady({ wrapStorage: disk.wrapStorage })
    holdWrites()
    const edit = tab.rename(tab.add('milk').requestId, 'oat milk')
    await settle()
    disk.isFull = true
    goOnline()
    writes()[0].serve()
    await edit
    expect([...stored.keys()]).toEqual([KEY])
    warned(/full/)
  })
})

describe('a row that cannot be read back', () => {
  const wrapStorage = (storage) => ({
    ...storage,
    async getItem(key) {
      const text = await storage.getItem(key)
      if (text?.includes('unreadable')) throw new Error('Row too big to fit into CursorWindow')
      return text
    },
  })

  async function leave(title) {
    const shared = world()
    shared.goOffline()
    const tab = await shared.openReady({ wrapStorage })
    const runs = ['first', title, 'third'].map((one) => tab.add(one))
    await tab.queue.stored(tab.rename(runs[1].requestId, 'renamed'))
    tab.close()
    shared.goOnline()
    return { ...shared, shared, id: runs[1].requestId }
  }

  test('is listed as failed to its owner alone, with what uses its id, while the others go', async () => {
    const { openReady, server, stored, shared, id } = await leave('unreadable'.repeat(10_000))
    const tab = await openReady({ wrapStorage })
    expect(await tab.queue.stored(tab.add('fourth'))).toBe(true)
    await settle()
    expect(titlesAt(server)).toEqual(['first', 'third', 'fourth'])
    expect(tab.items()).toMatchObject([
      { id, name: 'add', status: 'failed', error: { message: expect.stringMatching(/CursorWindow/) } },
      { name: 'rename', status: 'failed' },
    ])
    shared.user = 'bob'
    expect(tab.items()).toEqual([])
    shared.user = 'ann'
    tab.queue.discard(id)
    await settle()
    expect([tab.items(), stored.size]).toEqual([[], 1])
    warned(/CursorWindow/)
  })

  test('is listed even if nothing is known of it, and retry reads it again', async () => {
    const { openReady, server } = await leave('unreadable')
    let isBroken = true
    const tab = await openReady({
      wrapStorage: (storage) => ({
        ...storage,
        getItem: (key) => (isBroken ? wrapStorage(storage) : storage).getItem(key),
      }),
    })
    expect([titlesAt(server), tab.items()[0].status]).toEqual([['first', 'third'], 'failed'])
    isBroken = false
    tab.queue.retry(tab.items()[0].id)
    await settle()
    expect(titlesAt(server)).toEqual(['first', 'third', 'unreadable'])
    warned(/CursorWindow/)
  })

  test('is not made by a large error', async () => {
    const shared = world()
    const tab = await shared.openReady({ wrapStorage, shows: false })
    shared.onRequest = (request) => request.answer({ page: 'unreadable'.repeat(10_000) }, 400)
    await tab.add('milk')
    tab.close()
    expect((await shared.openReady({ wrapStorage, shows: false })).items()).toMatchObject([{ error: { status: 400 } }])
  })
})

describe('keys', () => {
  async function answering(statuses, options?) {
    const shared = world()
    const tab = await shared.openReady({ shows: false, maxAttempts: 3, ...options })
    shared.onRequest = (request) => (statuses.length ? request.answer({}, statuses.shift()) : request.serve())
    const run = tab.add('milk')
    await pass(4000, 4)
    expect(tab.items()).toMatchObject([{ status: 'failed' }])
    tab.queue.retry(run.requestId)
    await settle()
    expect(tab.items()).toEqual([])
    return shared.writes().map(({ key }) => key)
  }

  test.each([408, 500, 502, 504])('after a %d, a 409 is no refusal, and a retry keeps the key', async (status) => {
    const keys = await answering([status, 409, 409])
    expect([keys.length, new Set(keys).size]).toEqual([4, 1])
  })

  test.each([
    [429, 409],
    [503, 422],
  ])('after a %d, a %d is a refusal, and a retry has a new key', async (...statuses) => {
    const keys = await answering(statuses)
    expect([keys.length, new Set(keys).size]).toEqual([3, 2])
  })

  test('idempotencyKey makes each new key', async () => {
    let count = 0
    expect(await answering([503, 422], { idempotencyKey: () => `"${++count}"` })).toEqual(['"1"', '"1"', '"2"'])
  })

  test("that key outlives a reload, and a call's own key goes before it", async () => {
    const { openReady, goOffline, goOnline, writes } = world()
    const tab = await openReady({ idempotencyKey: () => 'made' })
    goOffline()
    tab.add('one')
    await tab.queue.stored(tab.add('two', { headers: { 'idempotency-key': 'own' } }))
    tab.close()
    goOnline()
    await openReady({ idempotencyKey: () => 'other' })
    expect(
      writes()
        .slice(-2)
        .map(({ key }) => key),
    ).toEqual(['made', 'own'])
  })

  test.each([() => '', () => 5, async () => 'key', () => 'a\nb', () => JSON.parse('{')])(
    'a call fails and shows nothing if idempotencyKey is %s',
    async (idempotencyKey) => {
      const tab = await world().openReady({ idempotencyKey })
      expect([(await tab.add('milk')).error.name, tab.items(), tab.titles()]).toEqual(['UsageError', [], []])
    },
  )

  test('in development, idempotencyKey must be a function', () =>
    expect(() => world().open({ idempotencyKey: 'key' })).toThrow(/idempotencyKey/))
})

describe('after a reload', () => {
  async function reloadInDoubt(queueMore) {
    const shared = world()
    shared.server.todos.ann = [{ id: 50, title: 'milk' }]
    const first = await shared.openReady()
    shared.holdWrites()
    const { requestId } = first.add('milk')
    queueMore(first, requestId)
    await settle()
    shared.writes()[0].loseAnswer()
    await settle()
    first.close()
    return { ...shared, requestId, tab: await shared.openReady() }
  }

  test('a queued edit shows on a row whose create has lost its answer', async () => {
    const { tab, writes, goOnline } = await reloadInDoubt((first, id) => first.rename(id, 'oat milk'))
    expect(tab.titles()).toEqual(['milk', 'oat milk'])
    goOnline()
    writes().at(-1).serve()
    await settle()
    expect(tab.todos()).toEqual([
      { id: 50, title: 'milk' },
      { id: 1, title: 'oat milk' },
    ])
    expect(new Set(tab.screens.slice(1).map((todos) => todos.map(({ title }) => title).join()))).toEqual(
      new Set(['milk,oat milk']),
    )
  })

  test('so does an edit that is made later under the temporary id', async () => {
    const { tab, requestId } = await reloadInDoubt(() => {})
    tab.rename(requestId, 'oat milk')
    expect(tab.titles()).toEqual(['milk', 'oat milk'])
  })

  test('Retry-After is still waited for', async () => {
    const { openReady, holdWrites, writes } = world()
    const first = await openReady()
    holdWrites()
    first.add('milk')
    await settle()
    writes()[0].answer({}, 429, { 'retry-after': '20' })
    await pass(10_000, 2)
    first.close()
    await openReady()
    await pass(9000, 2)
    expect(writes()).toHaveLength(1)
    await pass(2000)
    expect(writes()).toHaveLength(2)
  })
})
