import {
  createStore,
  createTask,
  endpoint,
  Fetch,
  UsageError,
  useFetch,
  useFetchAll,
  useSuspenseFetch,
  useUpdate,
  watch,
} from 'fetchwell'
import { entity } from 'fetchwell/entities'
import { Suspense } from 'react'
import { z } from 'zod'
import { takeLogs } from '../support/logs'
import { drain, json, network } from '../support/network'
import { mount, show, step, testFrom } from '../support/react'

const echo = (config = {}) => network(config, ({ line }) => line)
const getArticle = endpoint('/articles/:slug', { staleTime: Infinity })
const listArticles = endpoint('/articles', { query: { limit: 20 } })
const first = getArticle({ params: { slug: 'a' } })

describe('as a source', () => {
  test('a call and its URL are one entry, for every hook and client method', async () => {
    const { client, lines } = echo()
    const seen = []
    const hooks = mount(
      client,
      () => [
        useFetch(first).data,
        useFetch('/articles/a').data,
        ...(useFetchAll([first, { source: first }]).data ?? []),
      ],
      { read: (all) => all },
    )
    const view = show(client, <Fetch source={first}>{({ data }) => data}</Fetch>)
    const stop = watch(client, first, ({ data }) => seen.push(data))
    await step()
    stop()

    const all = [...hooks.last, view.text(), seen.at(-1), client.getData(first), await client.fetch(first).unwrap()]
    expect(all).toEqual(Array(8).fill('GET /articles/a'))
    expect(lines()).toHaveLength(1)
  })

  test('its key is that of the URL with the same query, body, headers and type', async () => {
    const [one, other] = [echo().client, echo().client]
    const search = endpoint('POST /search/:kind?v=1', { query: { limit: 20 }, headers: { a: '1' }, type: 'json' })
    await one.fetch(search({ params: { kind: 'x' }, query: { q: 1 }, headers: { B: '2' }, body: { c: 3 }, context: 4 }))
    await other.fetch('POST /search/x', {
      query: { q: 1, limit: 20, v: 1 },
      headers: { a: '1', b: '2' },
      body: { c: 3 },
      type: 'json',
    })
    expect(one.entries().map(({ key }) => key)).toEqual([other.entries()[0].key])
  })

  testFrom(18)('a loader and its suspended page send one request between them', async () => {
    const { client, lines } = echo()
    await client.fetch(first, { allowStale: true }).unwrap()
    const Page = () => useSuspenseFetch(getArticle({ params: { slug: 'a' } })).data
    const view = show(
      client,
      <Suspense fallback="wait">
        <Page />
      </Suspense>,
    )
    expect(view.text()).toBe('GET /articles/a')
    await step()
    expect(lines()).toHaveLength(1)
  })

  test('a call that is made anew in each render requests only when its input changes', async () => {
    const { client, lines } = echo()
    const hook = mount(client, (tag) => useFetch(tag && listArticles({ query: { tag } })), { props: '' })
    expect(hook.last.status).toBe('idle')
    for (const tag of ['a', 'a', 'b', 'b']) await step(() => hook.update(tag))
    expect(lines()).toEqual(['GET /articles?limit=20&tag=a', 'GET /articles?limit=20&tag=b'])
  })

  test('one that needs no input may be passed bare', async () => {
    const { client, lines } = echo()
    const hook = mount(client, () => useFetch(listArticles))
    await step()
    await step(() => client.setData(listArticles, (old) => `${old}!`))
    expect([hook.last.data, client.getData(listArticles())]).toEqual(Array(2).fill('GET /articles?limit=20!'))
    await client.run(endpoint('POST /logout'))
    expect(lines()).toEqual(['GET /articles?limit=20', 'POST /logout'])
  })

  test("with no method written, the hook's or the call's default applies", async () => {
    const { client, lines } = echo()
    const things = endpoint('/things')
    const hook = mount(client, () => useUpdate(things), { read: ([send]) => send })
    await client.fetch(things)
    await client.run(things())
    await client.run(things({ body: {} }))
    await step(() => hook.last())
    expect(lines()).toEqual(['GET /things', 'GET /things', 'POST /things', 'POST /things'])
  })

  test('an input from a store is followed', async () => {
    const { client, lines } = echo()
    const store = createStore({ query: { tag: 'a' } })
    const hook = mount(client, () => useFetch(listArticles({ query: store.query })))
    await step()
    store.query.tag = 'b'
    await step(() => hook.update())
    expect(lines()).toEqual(['GET /articles?limit=20&tag=a', 'GET /articles?limit=20&tag=b'])
  })

  test('its actions have the type of its URL', async () => {
    const { client } = echo()
    const actions = []
    client.subscribe(({ type, meta }) => actions.push([type, meta.arg.params]))
    await client.fetch(first)
    expect(actions).toEqual([
      ['GET /articles/:slug/pending', { slug: 'a' }],
      ['GET /articles/:slug/fulfilled', { slug: 'a' }],
    ])
  })
})

describe('defaults', () => {
  test("they win over the client's, and an option on the hook or the call wins over them", async () => {
    const { client, lines } = echo({ staleTime: 0 })
    await client.fetch(first)
    await client.fetch(first, { staleTime: undefined })
    mount(client, () => useFetch(first))
    await step()
    expect(lines()).toHaveLength(1)
    await step(() => client.fetch(first, { staleTime: 0 }))
    await step(() => client.fetch(getArticle({ params: { slug: 'a' }, staleTime: 0, cache: 'no-store' })))
    expect(lines()).toHaveLength(3)
  })

  test('params, query and headers are merged by name', async () => {
    const { client, requests } = echo()
    const issues = endpoint('/:org/:repo', {
      params: { org: 'acme' },
      query: { limit: 20, state: 'open', sort: 'new' },
      headers: { 'X-A': '1', 'X-B': '1', 'X-C': '1' },
      credentials: 'include',
    })
    await client.fetch(
      issues({
        params: { repo: 'site' },
        query: { limit: 5, state: undefined, sort: null },
        headers: { 'x-a': '2', 'x-c': null },
      }),
    )
    expect(requests[0].line).toBe('GET /acme/site?limit=5&state=open')
    expect(Object.fromEntries(requests[0].headers)).toEqual({ 'x-a': '2', 'x-b': '1' })
    expect(requests[0].init.credentials).toBe('include')

    await client.fetch(issues({ params: { repo: 'site' }, query: new URLSearchParams('limit=1&id=1&id=2') }))
    expect(requests[1].line).toBe('GET /acme/site?limit=1&state=open&sort=new&id=1&id=2')
  })

  test("refetch's overrides replace the call's query, and keep the endpoint's", async () => {
    const { client, lines } = echo()
    const hook = mount(client, () => useFetch(listArticles({ query: { tag: 'a' } })))
    await step()
    await step(() => hook.result.refetch({ query: { offset: 20 } }))
    expect(lines()[1]).toBe('GET /articles?limit=20&offset=20')
    expect(client.entries(listArticles)).toHaveLength(2)
  })

  test('hook options such as keepPreviousData, and normalize, can be defaults', async () => {
    const article = entity('articles')
    const get = endpoint('/articles/:id', { keepPreviousData: true, normalize: article })
    const save = endpoint('PUT /articles/:id', { normalize: article })
    const { client, requests } = network()
    const hook = mount(client, (id) => useFetch(get({ params: { id } })), { props: 1 })
    await step()
    await step(() => requests[0].answer({ id: 1, title: 'Old' }))
    await step(() => client.run(save({ params: { id: 1 } })))
    await step(() => requests[1].answer({ id: 1, title: 'New' }))
    await step(() => hook.update(2))
    expect(hook.last).toMatchObject({ data: { title: 'New' }, isPrevious: true })
  })

  test('with a schema, the cache holds the data as received, and hooks, runs and select get its output', async () => {
    const { client } = network({}, () => '7')
    const count = endpoint('/count', { schema: z.string().transform(Number) })
    const hook = mount(client, () => useFetch(count, { select: (value) => value + 1 }))
    await step()
    expect([
      hook.last.data,
      client.getData(count),
      await client.fetch(count).unwrap(),
      await client.run(count).unwrap(),
    ]).toEqual([8, '7', 7, 7])
    await step(() => client.patch(count, (text) => `${text}0`))
    expect(hook.last.data).toBe(71)
  })

  test('a task gets the same, and keeps its key', async () => {
    const work = jest.fn(async (id) => `user ${id}`)
    const task = createTask('users/get', work)
    const onSuccess = jest.fn()
    const getUser = endpoint(task, { staleTime: Infinity, onSuccess })
    const { client } = network({ staleTime: 0 })
    await client.fetch(getUser(1))
    await client.fetch(getUser(1))
    expect([client.getData(task(1)), work.mock.calls.length, client.entries(getUser).length]).toEqual(['user 1', 1, 1])

    const hook = mount(client, () => useUpdate(getUser), { read: ([send]) => send })
    await step(() => hook.last(2))
    await client.run(getUser(3))
    expect(onSuccess.mock.calls.map((call) => call.slice(0, 2))).toEqual([
      ['user 2', 2],
      ['user 3', 3],
    ])
  })
})

describe('updates', () => {
  const update = (client, source, options?) =>
    mount(client, () => useUpdate(source, options), { read: ([send, state]) => ({ send, ...state }) })

  test('it patches, rolls back on a 422 with its body, and invalidates', async () => {
    const save = endpoint('PUT /articles/:slug', {
      optimistic: (patch, { params, body }) => patch(getArticle({ params }), (old) => ({ ...old, ...body })),
      invalidates: listArticles,
    })
    const { client, requests } = network({ staleTime: Infinity })
    client.setData(first, { title: 'Old' })
    client.setData(listArticles({ query: { tag: 'a' } }), [])
    const hook = update(client, save)
    await step(() => hook.last.send({ params: { slug: 'a' }, body: { title: '' } }))
    expect(client.getData(first)).toEqual({ title: '' })
    await step(() => requests[0].answer({ title: 'Required' }, 422))
    expect(hook.last.error).toMatchObject({ status: 422, data: { title: 'Required' } })
    expect(client.getData(first)).toEqual({ title: 'Old' })
    expect(client.entries(listArticles)).toMatchObject([{ isStale: true }])
  })

  test('params given on a hook are optional in its calls, and reach the callbacks', async () => {
    const { client, requests } = echo()
    const onSuccess = jest.fn()
    const hook = update(
      client,
      endpoint('PUT /:org/:slug/:id', { params: { org: 'o' }, body: { seen: true }, onSuccess }),
      { params: { slug: 'a' } },
    )
    await step(() => hook.last.send({ params: { id: 1 } }))
    expect(requests).toMatchObject([{ line: 'PUT /o/a/1', body: { seen: true } }])
    expect(onSuccess.mock.calls[0][1]).toEqual({ params: { org: 'o', slug: 'a', id: 1 } })
  })

  test.each([
    [200, 'onSuccess'],
    [500, 'onError'],
  ])(
    "on a %i, a hook's optimistic, %s and invalidates add to the endpoint's, and run after them",
    async (status, name) => {
      const { client } = network({ staleTime: Infinity }, () => json(null, status))
      const order = []
      const callbacks = (owner) => ({
        invalidates: `/${owner}`,
        ...Object.fromEntries(
          ['optimistic', 'onSuccess', 'onError'].map((each) => [
            each,
            (_, __, context) => order.push([owner, each, context.client]),
          ]),
        ),
      })
      for (const url of ['/endpoint', '/hook', '/neither']) client.setData(url, 1)
      const hook = update(client, endpoint('/save', callbacks('endpoint')), callbacks('hook'))
      await step(() => hook.last.send())
      expect(order).toEqual([
        ['endpoint', 'optimistic', client],
        ['hook', 'optimistic', client],
        ['endpoint', name, client],
        ['hook', name, client],
      ])
      expect(client.entries().map(({ isStale }) => isStale)).toEqual([true, true, false])
    },
  )

  test("if the endpoint's callback throws or rejects, that is reported and the call's still runs", async () => {
    const { client } = echo()
    const onSuccess = jest.fn()
    await client.run(endpoint('/a', { onSuccess: () => JSON.parse('{') })(), { onSuccess })
    await client.run(endpoint('/a', { onSuccess: async () => JSON.parse('{') })(), { onSuccess })
    await drain()
    expect(onSuccess).toHaveBeenCalledTimes(2)
    expect(takeLogs()).toHaveLength(2)
  })

  test('a queued call sends its input as it was, and nothing of the library reaches fetch', async () => {
    const { client, requests } = network()
    const save = endpoint('PUT /a', { serial: 'a', idOf: ({ id }) => id })
    const body = { step: 1 }
    client.run(save({ body, context: 'mine' }))
    client.run(save({ body }))
    body.step = 2
    await drain()
    requests[0].answer({ id: 1 })
    await drain()
    expect(requests.map((request) => request.body)).toEqual([{ step: 1 }, { step: 1 }])
    expect(Object.keys(requests[0].init).filter((name) => /serial|idOf|context/.test(name))).toEqual([])
    requests[1].answer({ id: 2 })
  })
})

describe('bad input from plain JavaScript', () => {
  test.each(['name', 'deps', 'enabled', 'select', 'initialData', 'signal'])(
    '%s is no option of an endpoint',
    (name) => {
      expect(() => endpoint('/a', { [name]: false })).toThrow(UsageError)
      expect(() =>
        endpoint(
          createTask('a', () => 1),
          { [name]: 1 },
        ),
      ).toThrow(name)
    },
  )

  test.each([[undefined], [''], [7], [() => 1], [{ url: '/a' }], [getArticle], [first]])(
    'source %# is a UsageError',
    (source) => {
      expect(() => endpoint(source)).toThrow(/needs a URL or a task/)
    },
  )

  test.each([
    [getArticle, 'params.slug'],
    [getArticle(), 'params.slug'],
    [getArticle({ params: { slg: 'a' } }), 'params.slug'],
    [getArticle({ params: { slug: '..' } }), 'params.slug'],
    [listArticles('a'), 'must be an object'],
    [listArticles(['a']), 'must be an object'],
    [getArticle({ slug: 'a' }), 'params.slug'],
    [listArticles({ tag: 'a' }), 'tag'],
    [listArticles({ name: 'Alex' }), 'name'],
    [listArticles({ query: 'tag=a' }), 'query'],
    [listArticles({ query: ['a'] }), 'query'],
    [listArticles({ headers: { 'no spaces': '1' } }), 'header'],
  ])('call %# is a UsageError that names the cause, and nothing is sent', async (source, words) => {
    const { client, lines } = echo()
    const hook = mount(client, () => useFetch(source))
    await step()
    for (const { error } of [hook.last, await client.fetch(source), await client.run(source)]) {
      expect(error).toBeInstanceOf(UsageError)
      expect(error.message.toLowerCase()).toContain(words)
    }
    expect(lines()).toEqual([])
  })

  test("a body passed as the whole input is refused, and the endpoint's onError hears of it", async () => {
    const { client, lines } = echo()
    const onError = jest.fn()
    const hook = mount(client, () => useUpdate(endpoint('POST /articles', { onError })), { read: ([send]) => send })
    await step(() => hook.last({ title: 'A title' }))
    expect(onError.mock.calls.map(([error]) => error)).toMatchObject([
      { name: 'UsageError', message: expect.stringContaining('title') },
    ])
    expect(lines()).toEqual([])
  })

  test('a param stays one segment', async () => {
    expect(
      await echo()
        .client.fetch(getArticle({ params: { slug: '../a?b#c' } }))
        .unwrap(),
    ).toBe('GET /articles/..%2Fa%3Fb%23c')
  })
})
