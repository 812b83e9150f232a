import { table } from 'fetchwell/entities'
import { ann, article, first, mountData, mountEntity, second, user } from '../fixtures/blog'
import { takeLogs } from '../support/logs'
import { fakeTime, network } from '../support/network'
import { pass, step } from '../support/react'

const replay = { replay: true }
const merge = (changes) => (old) => ({ ...old, ...changes })
const tag = (name) => (old) => (old.tags.includes(name) ? undefined : { ...old, tags: [...old.tags, name] })
const inList = (update) => (all) => all.map((one) => (one.id === 1 && update(one)) || one)
const tagged = (...tags) => ({ ...first, tags })

/** A list whose read is in flight: its first, or a reload. */
async function reading(isReload = true) {
  const net = network()
  const { client, requests } = net
  const list = mountData(client, '/articles')
  await step()
  if (isReload) {
    await step(() => requests[0].answer([tagged('a')]))
    await step(() => client.invalidate())
  }
  const read = requests[requests.length - 1]
  return { ...net, list, read, asked: requests.length, articles: table(article, client) }
}

const writers = {
  updateOne: (client, changes) => table(article, client).updateOne({ id: 1, changes }),
  'an entity patch': (client, changes) => client.patch(article.byId(1), merge(changes), replay),
  'a list patch': (client, changes) => client.patch('/articles', inList(merge(changes)), replay),
}
const targets = [
  ['an entity', article.byId(1), (update) => update],
  ['a list', '/articles', inList],
] as const

describe.each([
  ['a first load', false],
  ['a reload', true],
])('over %s', (_, isReload) => {
  test.each(Object.keys(writers))('%s is replayed, and the rest of the answer lands', async (name) => {
    const { client, list, read, requests, asked } = await reading(isReload)
    await step(() => writers[name](client, { title: 'Pushed' }))
    list.renders.length = 0
    await step(() => read.answer([tagged('b'), second]))
    expect(list.renders).toEqual([[{ ...tagged('b'), title: 'Pushed' }, second]])
    expect(requests).toHaveLength(asked)
  })

  test.each(targets)('patches of %s run in order over the values of the answer', async (_, target, wrap) => {
    const { client, list, read } = await reading(isReload)
    for (const name of ['x', 'y']) await step(() => client.patch(target as never, wrap(tag(name)), replay))
    await step(() => read.answer([tagged('a', 'b')]))
    expect(list.last[0].tags).toEqual(['a', 'b', 'x', 'y'])
  })

  const pairs = Object.keys(writers).flatMap((one) => Object.keys(writers).map((other) => [one, other]))
  test.each(pairs)('%s does not undo %s that came later', async (earlier, later) => {
    for (const title of ['First', 'Earlier', 'Later']) {
      const { client, list, read } = await reading(isReload)
      await step(() => writers[earlier](client, { title: 'Earlier' }))
      await step(() => writers[later](client, { title: 'Later' }))
      await step(() => read.answer([{ ...first, title }]))
      expect(list.last[0].title).toBe('Later')
    }
  })

  test.each(Object.keys(writers))('%s undoes no later upsert, read or removal', async (name) => {
    const { client, list, read, requests, articles } = await reading(isReload)
    await step(() => writers[name](client, { title: 'Pushed', likes: 1 }))
    await step(() => client.patch<object[]>('/articles', (all) => [...all.slice(0, 1), second], replay))
    await step(() => [articles.upsertOne({ id: 1, title: 'Later' }), articles.removeOne(2)])
    await step(() => client.fetch('/articles/1', { normalize: article }))
    await step(() => requests[requests.length - 1].answer({ id: 1, likes: 2 }))
    await step(() => read.answer([{ ...first, likes: 0 }]))
    expect(list.last).toMatchObject([{ title: 'Later', likes: 2 }])
  })

  describe.each(targets)('an optimistic patch of %s', (_, target, wrap) => {
    async function saving(options = {}) {
      const net = await reading(isReload)
      const optimistic = (patch) => patch(target, wrap(tag('x')), replay)
      await step(() => net.client.run('PUT /save', { optimistic, ...options }))
      return { ...net, save: net.requests[net.asked] }
    }

    test('lets an answer land beneath it, and a failure leaves that', async () => {
      const { list, read, save, requests, asked } = await saving()
      await step(() => read.answer([tagged('a', 'b'), second]))
      expect(list.last).toEqual([tagged('a', 'b', 'x'), second])
      await step(save.fail)
      expect([list.last, requests.length]).toEqual([[tagged('a', 'b'), second], asked + 1])
    })

    test('is replayed after its success', async () => {
      const { list, read, save, requests, asked } = await saving()
      await step(() => save.answer({}))
      await step(() => read.answer([tagged('a', 'b')]))
      expect([list.last, requests.length]).toEqual([[tagged('a', 'b', 'x')], asked + 1])
    })

    test("leaves the last word to its update's answer", async () => {
      const { list, read, save } = await saving({ normalize: article })
      await step(() => save.answer(tagged('X')))
      await step(() => read.answer([tagged('a')]))
      expect(list.last).toEqual([tagged('X')])
    })
  })
})

test.each(Object.keys(writers))("%s is undone by no other entry's read either", async (name) => {
  const { client, list, read, requests } = await reading()
  await step(() => client.fetch('/articles/1', { normalize: article }))
  await step(() => writers[name](client, { title: 'Pushed' }))
  await step(() => read.answer([{ ...first, title: 'Pushed' }]))
  await step(() => requests[2].answer(first))
  expect(list.last[0].title).toBe('Pushed')
})

describe('updateOne of an entity that is not stored', () => {
  test('reaches it inside another entity, and stores nothing until then', async () => {
    const { client, list, read } = await reading(false)
    const hook = mountEntity(client, user, 7)
    await step(() => table(user, client).updateOne({ id: 7, changes: { name: 'Anna' } }))
    expect(table(user, client).get().ids).toEqual([])
    await step(() => read.answer([first]))
    expect([list.last[0].author.name, hook.renders]).toEqual(['Anna', [undefined, { ...ann, name: 'Anna' }]])
  })

  test.each(['a later read', 'a reset'])('is forgotten by %s', async (event) => {
    const { client, list, read, requests, articles } = await reading(false)
    await step(() => articles.updateOne({ id: 1, changes: { isChosen: true } }))
    if (event === 'a later read') await step(() => read.answer([]))
    await step(() => (event === 'a reset' ? client.reset() : client.invalidate()))
    await step(() => requests[1].answer([first]))
    expect(list.last).toEqual([first])
  })

  test('with changes that cannot be stored is reported, and the answer lands', async () => {
    const { list, read, articles } = await reading(false)
    articles.updateOne({ id: 1, changes: { id: 5 } })
    await step(() => read.answer([first]))
    expect([list.last, takeLogs()]).toEqual([[first], [expect.stringContaining('with the same id')]])
  })
})

test('a write is not undone by older data that is linked later', async () => {
  const { client } = network({}, () => [first])
  await client.fetch('/articles', { normalize: article })
  await client.fetch('/popular')
  table(article, client).updateOne({ id: 1, changes: { title: 'Pushed' } })
  const popular = mountData(client, '/popular')
  await step()
  expect(popular.last[0].title).toBe('Pushed')
})

describe('a plain patch of an entity', () => {
  beforeEach(fakeTime)

  test.each([() => undefined, merge({ title: 'First' })])('that changes nothing is no write', async (updater) => {
    const { client, list, read, requests } = await reading()
    await step(() => client.patch(article.byId(1), updater))
    await step(() => read.answer([{ ...first, title: 'New' }]))
    expect([list.last[0].title, requests.length]).toEqual(['New', 2])
  })

  test.each([
    ['is read again', 'Newer', 3],
    ['is not read again if it had the same value', 'Patched', 2],
  ])('keeps a field of a read out, which %s', async (_, title, count) => {
    const { client, list, read, requests } = await reading()
    await step(() => client.patch(article.byId(1), merge({ title: 'Patched' })))
    await step(() => read.answer([{ ...first, title }, second]))
    expect(list.last.map((one) => one.title)).toEqual(['Patched', 'Second'])
    await step(() => requests[2]?.answer([{ ...first, title }]))
    await pass(5000)
    expect([list.last[0].title, requests.length]).toEqual([title, count])
  })

  test('that comes steadily costs one repeat, and one reload when it has paused for a second', async () => {
    const { client, list, requests } = await reading()
    for (let likes = 1; likes <= 30; likes++) {
      await step(() => client.patch(article.byId(1), merge({ likes })))
      await step(() => requests[requests.length - 1].answer([{ ...first, likes: 0 }, second]))
      await pass(100)
    }
    expect([list.last, requests.length]).toEqual([[{ ...first, likes: 30 }, second], 3])
    await pass(900)
    await step(() => requests[3].answer([{ ...first, likes: 50 }]))
    await pass(5000)
    expect([list.last[0].likes, requests.length]).toEqual([50, 4])
  })
})

test.each(['aborted', 'failed'])(
  'ten times the %s patches of one entity run about ten times the updaters',
  async (end) => {
    const countCalls = async (count) => {
      const { client, requests } = network()
      table(article, client).upsertOne({ id: 1, likes: 0 })
      const hook = mountEntity(client, article, 1)
      const like = jest.fn((old) => ({ ...old, likes: old.likes + 1 }))
      const runs = []
      await step(() => {
        while (runs.length < count)
          runs.push(client.run('POST /like', { optimistic: (patch) => patch(article.byId(1), like) }))
      })
      expect(hook.last.likes).toBe(count)
      await step(() => (end === 'failed' ? requests.forEach(({ fail }) => fail()) : runs.forEach((run) => run.abort())))
      expect(hook.last.likes).toBe(0)
      return like.mock.calls.length
    }
    expect(await countCalls(1000)).toBeLessThan(15 * (await countCalls(100)))
  },
)
