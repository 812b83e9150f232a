import { useInfiniteFetch } from 'fetchwell'
import { table } from 'fetchwell/entities'
import { ann, article, bob, first, mountData, mountEntity, mountValue, second, user } from '../fixtures/blog'
import { network } from '../support/network'
import { step } from '../support/react'

const liked = { ...first, likes: 0, comments: [] }
const merge = (changes) => (old) => ({ ...old, ...changes })
const like = (old) => ({ ...old, likes: old.likes + 1 })

function updating() {
  const net = network()
  const { client, requests } = net
  /** Starts something, and gives the request that it made. */
  const start = async (work) => (await step(work), requests[requests.length - 1])
  const send = (target, updater, options = {}) =>
    start(() => client.run('PUT /save', { optimistic: (patch) => patch(target, updater), ...options }))
  return { ...net, start, send }
}

async function blog() {
  const net = updating()
  const [list, detail] = ['/articles', '/articles/1'].map((url) => mountData(net.client, url))
  const one = mountEntity(net.client, article, 1)
  await step(() => [[liked, second], liked].forEach((data, index) => net.requests[index].answer(data)))
  const shown = (name) => [list.last[0], detail.last, one.last].map((item) => item[name])
  return { ...net, list, detail, one, shown }
}

describe('a patch of one entity', () => {
  test('shows everywhere at once, and stays on success without a flicker or a request', async () => {
    const { send, shown, detail, requests } = await blog()
    detail.renders.length = 0
    const save = await send(article.byId(1), like)
    expect(shown('likes')).toEqual([1, 1, 1])
    await step(() => save.answer({}))
    expect(shown('likes')).toEqual([1, 1, 1])
    expect([detail.renders.length, requests.length]).toEqual([1, 3])
  })

  test.each([
    [0, [0, 1], { title: 'First', likes: 10 }],
    [0, [1, 0], { title: 'First', likes: 10 }],
    [1, [0, 1], { title: 'New', likes: 1 }],
    [1, [1, 0], { title: 'New', likes: 1 }],
  ])('of two that overlap, only the failed one (%i) goes, answered in order %j', async (failing, order, expected) => {
    const { send, detail } = await blog()
    const saves = [
      await send(article.byId(1), (old) => ({ ...like(old), title: 'New' })),
      await send(article.byId(1), (old) => ({ ...old, likes: old.likes + 10 })),
    ]
    expect(detail.last).toMatchObject({ title: 'New', likes: 11 })
    for (const index of order) await step(() => saves[index].answer({}, index === failing ? 500 : 200))
    expect(detail.last).toMatchObject(expected)
  })

  test.each([0, 1])('a read that answers meanwhile with %i likes neither undoes nor doubles it', async (likes) => {
    const { client, send, start, shown, detail } = await blog()
    const save = await send(article.byId(1), like)
    detail.renders.length = 0
    const read = await start(() => client.invalidate('/articles'))
    await step(() => read.answer([{ ...liked, likes, title: 'Renamed' }]))
    await step(() => save.answer({}))
    expect(detail.renders.map((item) => item.likes)).toEqual([1])
    expect(shown('title')).toEqual(['Renamed', 'Renamed', 'Renamed'])
  })

  test('a value that it kept out is read again once it has failed', async () => {
    const { client, send, start, shown, requests } = await blog()
    const save = await send(article.byId(1), like)
    const read = await start(() => client.invalidate('/articles/1'))
    const fresh = { ...liked, likes: 5 }
    await step(() => read.answer(fresh))
    await step(save.fail)
    await step(() => requests.slice(4).forEach(({ line, answer }) => answer(line.endsWith('1') ? fresh : [fresh])))
    expect(shown('likes')).toEqual([5, 5, 5])
  })

  test("the server's answer has the last word", async () => {
    const { send, shown } = await blog()
    const save = await send(article.byId(1), like, { normalize: article })
    await step(() => save.answer({ id: 1, likes: 40 }))
    expect(shown('likes')).toEqual([40, 40, 40])
  })

  test('a local write goes beneath it, and outlives its failure', async () => {
    const { client, send, shown } = await blog()
    const save = await send(article.byId(1), like)
    await step(() => table(article, client).updateOne({ id: 1, changes: { likes: 10 } }))
    expect(shown('likes')).toEqual([11, 11, 11])
    await step(save.fail)
    expect(shown('likes')).toEqual([10, 10, 10])
  })

  test('an entity that it adds is stored on success only, and one that it links is followed', async () => {
    const { client, send, detail } = await blog()
    const users = table(user, client)
    const comment = (commenter) => (old) => ({ ...old, comments: [...old.comments, { commenter }] })
    const failing = await send(article.byId(1), comment({ id: 98 }))
    const saves = [
      await send(article.byId(1), comment({ id: 99 })),
      await send(article.byId(1), comment(users.get().entities[8])),
    ]
    await step(() => users.updateOne({ id: 8, changes: { name: 'Bo' } }))
    expect(detail.last.comments[2].commenter.name).toBe('Bo')
    await step(() => [failing.fail(), ...saves.map((save) => save.answer({}))])
    expect(users.get().ids).toEqual([7, 8, 99])
    expect(detail.last.comments).toEqual([{ commenter: { id: 99 } }, { commenter: { ...bob, name: 'Bo' } }])
  })

  test('a patch of a nested entity shows in its parents, and in a hook that mounts meanwhile', async () => {
    const { client, send, shown } = await blog()
    const save = await send(user.byId(7), merge({ name: 'Anna' }))
    expect(mountData(client, '/articles').renders[0][0].author.name).toBe('Anna')
    await step(save.fail)
    expect(shown('author')).toEqual([ann, ann, ann])
  })

  test('its success does not bring back an entity that was removed meanwhile', async () => {
    const { client, send, list } = await blog()
    const save = await send(article.byId(1), like, { normalize: article })
    await step(() => table(article, client).removeOne(1))
    await step(() => save.answer(liked))
    expect(list.last).toEqual([second])
  })

  test('one that loses the id fails the run and sends nothing', async () => {
    const { client, requests, detail } = await blog()
    const { error } = await client.run('PUT /save', { optimistic: (patch) => patch(article.byId(1), () => ({})) })
    expect(error.message).toContain('A patch of articles 1 must return the entity, with the same id.')
    expect([requests.length, detail.last]).toEqual([2, liked])
  })
})

describe('byId as a target', () => {
  test('invalidates the entries that show the entity, and no others', async () => {
    const { client, lines } = await blog()
    await step(() => client.invalidate(user.byId(8)))
    await step(() => client.invalidate(user.byId(404)))
    expect(lines().slice(2)).toEqual(['GET /articles'])
  })

  test('an invalidation is not lost during the first load that brings the entity', async () => {
    const { client, requests, lines } = network()
    const list = mountData(client, '/articles')
    await step(() => client.fetch('/plain'))
    await step(() => client.invalidate(user.byId(7)))
    expect(lines()).toEqual(['GET /articles', 'GET /plain', 'GET /articles'])
    await step(() => [requests[0].answer([first]), requests[2].answer([{ ...first, title: 'New' }])])
    expect(list.last[0].title).toBe('New')
  })
})

describe('a patch of a normalised list', () => {
  const inList = (update) => (all) => all.map((item) => (item.id === 1 ? update(item) : item))

  test('shows in that list while it is pending, and everywhere on success', async () => {
    const { send, shown } = await blog()
    const save = await send('/articles', inList(like))
    expect(shown('likes')).toEqual([1, 0, 0])
    await step(() => save.answer({}))
    expect(shown('likes')).toEqual([1, 1, 1])
  })

  test('counts once when it reaches two entries that show the entity, or a read includes it', async () => {
    const { client, send, start, shown } = await blog()
    const save = await send('/articles/*', (data) => (Array.isArray(data) ? inList(like)(data) : like(data)))
    const read = await start(() => client.fetch('/popular', { normalize: article }))
    await step(() => read.answer([like(liked)]))
    expect(shown('likes').slice(0, 2)).toEqual([1, 1])
    await step(() => save.answer({}))
    expect(shown('likes')).toEqual([1, 1, 1])
  })

  test("its success does not keep another update's patch, which may yet fail", async () => {
    const { send, detail } = await blog()
    const failing = await send(article.byId(1), like)
    const save = await send('/articles', inList(merge({ title: 'New' })))
    await step(() => save.answer({}))
    await step(failing.fail)
    expect(detail.last).toMatchObject({ title: 'New', likes: 0 })
  })

  test('a temporary row that onSuccess swaps leaves nothing in the table', async () => {
    const { client, send, list } = await blog()
    const save = await send('/articles', (all) => [...all, { id: 'temporary' }], {
      normalize: article,
      onSuccess: (saved) => client.patch<object[]>('/articles', (all) => [...all.slice(0, -1), saved]),
    })
    await step(() => save.answer({ id: 3 }))
    expect(list.last.map(({ id }) => id)).toEqual([1, 2, 3])
    expect(table(article, client).get().ids).toEqual([1, 2, 3])
  })
})

describe('an infinite list', () => {
  async function twoPages() {
    const net = updating()
    const getNext = (_, { pages }) => ({ query: { page: pages.length } })
    const feed = mountValue(net.client, () => ({ ...useInfiniteFetch('/feed', { normalize: article, getNext }) }))
    await step(() => net.requests[0].answer([first]))
    await step(feed.last.loadMore)
    await step(() => net.requests[1].answer([second]))
    return { ...net, feed, articles: table(article, net.client) }
  }

  test('follows changes, patches and removals on every page', async () => {
    const { feed, send, articles } = await twoPages()
    const [untouched] = feed.last.data
    const save = await send(article.byId(2), merge({ title: 'New' }))
    expect(feed.last.data).toEqual([[first], [{ ...second, title: 'New' }]])
    expect(feed.last.data[0]).toBe(untouched)
    await step(save.fail)
    await step(() => articles.removeOne(1))
    expect(feed.last.data).toEqual([[], [second]])
  })

  test('a new page brings newer copies to the earlier ones, but undoes no later write and keeps no patch', async () => {
    const { feed, start, send, articles } = await twoPages()
    const more = await start(feed.last.loadMore)
    await step(() => articles.updateOne({ id: 1, changes: { title: 'Written' } }))
    const save = await send(article.byId(2), merge({ title: 'Pending' }))
    await step(() => more.answer([{ ...first, author: { id: 7, name: 'Anna' } }]))
    await step(save.fail)
    const changed = { id: 1, title: 'Written', author: { id: 7, name: 'Anna' } }
    expect(feed.last.data).toEqual([[changed], [second], [changed]])
  })
})

test('a first load that overlapped a patch of an entity that it brings is read again', async () => {
  const { client, requests, send } = updating()
  const list = mountData(client, '/articles')
  const save = await send(article.byId(1), like)
  await step(() => requests[0].answer([liked]))
  await step(() => save.answer({}))
  await step(() => requests[2].answer([like(liked)]))
  expect(list.last[0].likes).toBe(1)
})
