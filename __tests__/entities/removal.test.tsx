import { useInfiniteFetch, watch } from 'fetchwell'
import { entity, shape, table } from 'fetchwell/entities'
import { ann, article, bob, first, mountData, mountTable, mountValue, second, user } from '../fixtures/blog'
import { network } from '../support/network'
import { step } from '../support/react'

const connection = shape({ edges: shape({ node: article }) })
const edge = (node) => ({ cursor: `after ${node.id}`, node })
const both = { edges: [edge(first), edge(second)], total: 2 }
const rest = { edges: [edge(first)], total: 2 }

describe('removeOne', () => {
  test.each([
    ['a connection', connection, both, rest],
    ['a bare list of wrappers', shape({ hit: article }), [{ hit: first }, { hit: second }], [{ hit: first }]],
    ['wrappers in wrappers', shape({ a: shape({ b: article }) }), [{ a: { b: second } }], []],
    ['an edge with another entity', shape({ node: article, by: user }), [{ node: second, by: ann }], []],
    ['a wrapper whose other relation is empty', shape({ hit: article, by: user }), [{ hit: second, by: null }], []],
    [
      'a connection in an entity',
      entity('blogs', { relations: { posts: connection } }),
      { id: 1, posts: both },
      { id: 1, posts: rest },
    ],
    [
      'a wrapper that still has another entity',
      shape({ hit: article, by: user }),
      [{ hit: second, by: ann }],
      [{ hit: null, by: ann }],
    ],
    ['a group', shape({ items: article }), [{ day: 1, items: [second] }], [{ day: 1, items: [] }]],
  ])('takes an entity out of %s', async (_, normalize, data, expected) => {
    const { client } = network({}, () => data)
    const hook = mountData(client, '/data', normalize as never)
    await step()
    await step(() => table(article, client).removeOne(2))
    expect(hook.last).toEqual(expected)
  })

  test('leaves a comment whose commenter is gone', async () => {
    const { client } = network({}, () => ({ ...first, comments: [{ text: 'Hi', commenter: bob }] }))
    const hook = mountData(client, '/articles/1')
    await step()
    await step(() => table(user, client).removeOne(8))
    expect(hook.last.comments).toEqual([{ text: 'Hi', commenter: null }])
  })

  test('takes an edge out of every page, and out of one that was in flight', async () => {
    const { client, requests } = network()
    const getNext = () => ({ query: { after: 2 } })
    const feed = mountValue(client, () => ({ ...useInfiniteFetch('/feed', { normalize: connection, getNext }) }))
    await step(() => requests[0].answer(both))
    await step(feed.last.loadMore)
    await step(() => table(article, client).removeOne(2))
    await step(() => requests[1].answer(both))
    expect(feed.last.data).toEqual([rest, rest])
  })

  test('an edge stays out when the list is patched afterwards', async () => {
    const { client } = network({}, () => both)
    const hook = mountData(client, '/data', connection as never)
    await step()
    await step(() => table(article, client).removeOne(2))
    await step(() => client.patch<object>('/data', (data) => ({ ...data, total: 1 })))
    expect([hook.last, table(article, client).get().ids]).toEqual([{ ...rest, total: 1 }, [1]])
  })

  test('a thousand calls in one tick each count at once, and rebuild a list only a few times', async () => {
    const all = Array.from({ length: 1001 }, (_, id) => ({ id }))
    const { client } = network({}, () => all)
    const list = mountData(client, '/articles')
    const count = jest.fn(({ length }) => length)
    const counter = mountTable(client, article, count)
    await step()
    const articles = table(article, client)
    await step(() => {
      for (let id = 0; id < 1000; id++) articles.removeOne(id)
      expect(client.getData('/articles')).toEqual([{ id: 1000 }])
    })
    expect([list.last, counter.last]).toEqual([[{ id: 1000 }], 1])
    expect(count.mock.calls.length).toBeLessThan(50)
  })
})

test('in a small table, every write of a tick is heard at once', async () => {
  const { client } = network({}, () => [first])
  const heard = []
  const stop = watch(client, '/articles', ({ data }) => heard.push(data?.[0].likes), { normalize: article })
  await step()
  for (let likes = 1; likes <= 100; likes++) {
    table(article, client).updateOne({ id: 1, changes: { likes } })
    expect(heard[heard.length - 1]).toBe(likes)
  }
  stop()
})
