import { act, waitFor } from '@testing-library/react'
import { createClient, useFetch, useSuspenseFetch, useUpdate } from 'fetchwell'
import { stream } from 'fetchwell/streams'
import { Suspense } from 'react'
import { fakeTime } from '../support/network'
import { mount, pass, setVisibility, show, step, testFrom } from '../support/react'
import { event, openServer, stubFetch } from './support'

const numbers = stream('/numbers')
const feed = stream('/feed', { live: true })
const answer = stream('POST /chat', { initial: '', reduce: (text, token) => text + token })
const question = { body: { ask: 'why' } }

const becomes = (read, expected) =>
  waitFor(() => expect(read()).toMatchObject(expected), { timeout: 20_000, interval: 2 })
const comeBack = () =>
  step(() => {
    setVisibility('hidden')
    setVisibility('visible')
    for (const type of ['focus', 'offline', 'online']) window.dispatchEvent(new Event(type))
  })
const readUpdate = ([, state]) => ({ ...state })

function stubbed(config = {}) {
  const { fetch, calls } = stubFetch()
  return { calls, client: createClient({ fetch, ...config }) }
}

describe('a read hook', () => {
  test('is loading until the first event, and fetching until the end', async () => {
    const { client, connection } = await openServer()
    const hook = mount(client, () => useFetch(numbers))
    const response = await connection()
    await step(() => response.write(': hello\n\n'))
    expect(hook.last).toMatchObject({ loading: true, fetching: true, data: undefined })
    response.write(event(1))
    await becomes(() => hook.last, { loading: false, fetching: true, data: [1], meta: { status: 200 } })
    response.end(event(2))
    await becomes(() => hook.last, { status: 'success', fetching: false, data: [1, 2] })
  })

  test('shares one connection in StrictMode, which closes with the last hook and keeps the data', async () => {
    const { client, connection, requests } = await openServer()
    const first = mount(client, () => useFetch(numbers), { strict: true })
    const response = await connection()
    response.write(event(1))
    await becomes(() => first.last, { data: [1] })
    const second = mount(client, () => useFetch(numbers), { strict: true })
    expect(second.last).toMatchObject({ data: [1], loading: false })
    await step(first.unmount)
    response.write(event(2))
    await becomes(() => second.last, { data: [1, 2] })
    await step(second.unmount)
    expect(await requests[0].closed).toBe(true)
    expect(requests).toHaveLength(1)
    expect(client.getData(numbers)).toEqual([1, 2])
  })

  test('a POST is neither closed nor sent again when the tab is hidden, focused or reconnected', async () => {
    const { client, connection, requests } = await openServer({ refetchOnFocus: true, staleTime: 0, poll: 1 })
    const hook = mount(client, () => useFetch(answer(question)))
    const response = await connection()
    await comeBack()
    response.write(event('a'))
    await becomes(() => hook.last, { data: 'a' })
    await comeBack()
    response.end(event('b'))
    await becomes(() => hook.last, { data: 'ab', fetching: false })
    await comeBack()
    expect(hook.last.fetching).toBe(false)
    expect(await requests[0].closed).toBe(false)
    expect(requests).toHaveLength(1)
  })

  test.each([
    ['a broken connection', (_, response) => response.destroy(), 'NetworkError'],
    ['an abort', (client) => client.abort(numbers), undefined],
  ])('%s keeps the data, and nothing but the app sends it again', async (_, cut, name) => {
    const { client, connection, requests } = await openServer({ refetchOnFocus: true })
    const hook = mount(client, () => useFetch(numbers, { retry: 3 }))
    const response = await connection()
    response.write(event(1))
    await becomes(() => hook.last, { data: [1] })
    await step(() => cut(client, response))
    await becomes(() => hook.last, { data: [1], fetching: false })
    expect(hook.last.error?.name).toBe(name)
    expect(await requests[0].closed).toBe(true)
    await comeBack()
    const child = mount(client, () => useFetch(numbers))
    await step()
    expect([hook, child].flatMap(({ renders }) => renders.at(-1).fetching)).toEqual([false, false])

    await step(() => void hook.result.refetch())
    expect(hook.last).toMatchObject({ loading: true, data: [1] })
    ;(await connection(2)).write(event(5))
    await becomes(() => hook.last, { loading: false, fetching: true, data: [5], error: undefined })
  })

  test('an abort before the first event leaves the initial data and no error', async () => {
    const { client, calls } = stubbed()
    const hook = mount(client, () => useFetch(answer(question)))
    await step()
    await step(() => client.abort(answer))
    await comeBack()
    expect(hook.last).toMatchObject({ loading: false, fetching: false, data: '', error: undefined })
    expect(calls).toHaveLength(1)
  })

  test('a finished stream stays fresh, and one that was cut starts again from initial', async () => {
    fakeTime()
    const { client, calls } = stubbed({ gcTime: Infinity })
    let hook = mount(client, () => useFetch(numbers))
    await step(() => calls[0].write(event(1)))
    await step(hook.unmount)
    hook = mount(client, () => useFetch(numbers))
    expect(hook.last).toMatchObject({ data: [1], fetching: true })
    await step(() => (calls[1].write(event(1) + event(2)), calls[1].end()))
    expect(hook.last).toMatchObject({ data: [1, 2], fetching: false })
    await step(hook.unmount)
    await pass(1e9)
    expect(mount(client, () => useFetch(numbers)).last).toMatchObject({ data: [1, 2], fetching: false })
    await step(() => mount(client, () => useFetch(numbers, { staleTime: 1000 })))
    expect(calls).toHaveLength(3)
  })

  test("a reset shows nothing of the old user's, events that were waiting for a frame included", async () => {
    let token = 'ann'
    const { client, connection, requests } = await openServer({ headers: () => ({ authorization: token }) })
    const hook = mount(client, () => useFetch(feed), { strict: true })
    const frames = jest.spyOn(window, 'requestAnimationFrame')
    ;(await connection()).write(event('ann', 1))
    await becomes(() => hook.last, { data: ['ann'] })
    const hasWaited = new Promise((resolve) => frames.mockImplementation(() => (resolve(undefined), 1)))
    ;(await connection()).write(event('ann', 2))
    await hasWaited
    const before = hook.renders.length
    await step(() => ((token = 'bob'), client.reset()))
    ;(await connection(2)).write(event('bob'))
    await becomes(() => hook.last, { data: ['bob'] })
    expect(hook.renders.slice(before).flatMap(({ data }) => data ?? [])).not.toContain('ann')
    expect(await requests[0].closed).toBe(true)
    expect(requests.map(({ headers }) => [headers.authorization, headers['last-event-id']])).toEqual([
      ['ann', undefined],
      ['bob', undefined],
    ])
  })

  test("a refetch that fails gives the data so far, as the hook's select sees it", async () => {
    const { client, calls } = stubbed()
    const hook = mount(client, () => useFetch(numbers, { select: (all) => all.length }))
    let run
    await step(() => (run = hook.result.refetch()))
    await step(() => calls[1].write(event(7) + event(8)))
    await step(() => calls[1].cut())
    expect(await run).toMatchObject({ data: 2, error: { name: 'NetworkError' } })
  })
})

describe('renders', () => {
  const burst = (call) => Array.from({ length: 500 }, (_, index) => call.write(event(index)))

  test.each([
    ['with frames', () => {}, 16],
    ['in a hidden tab, which has none', () => jest.spyOn(window, 'requestAnimationFrame').mockReturnValue(1), 100],
    ['without requestAnimationFrame', () => (window.requestAnimationFrame = undefined), 16],
  ])('a burst is one render after the first event, and its last event shows: %s', async (_, arrange, wait) => {
    fakeTime()
    const { requestAnimationFrame } = window
    arrange()
    const { client, calls } = stubbed()
    const hook = mount(client, () => useFetch(feed), { read: ({ data }) => data?.length })
    await step(() => burst(calls[0]))
    await step(() => burst(calls[0]))
    expect(hook.renders).toEqual([undefined, 1])
    await pass(wait)
    expect(hook.renders).toEqual([undefined, 1, 1000])
    await step(hook.unmount)
    jest.restoreAllMocks()
    window.requestAnimationFrame = requestAnimationFrame
  })

  test('the end does not wait for a frame, and leaves no timer', async () => {
    fakeTime()
    const { client, calls } = stubbed()
    const hook = mount(client, () => useFetch(numbers, { timeout: 1000 }))
    await step(() => (burst(calls[0]), calls[0].end()))
    expect(hook.last.data).toHaveLength(500)
    // React 17's scheduler has a timer of its own, with no delay.
    await pass(0)
    expect(jest.getTimerCount()).toBe(0)
  })
})

describe('useUpdate', () => {
  async function ask(source = answer, options = {}) {
    const server = await openServer()
    const hook = mount(server.client, () => useUpdate(source, options), { read: readUpdate, strict: true })
    let run
    await step(() => (run = hook.result[0](question)))
    return { ...server, hook, run, response: await server.connection() }
  }

  test('data grows while loading stays true, and the callbacks get the whole', async () => {
    const onSuccess = jest.fn()
    const { hook, run, response, requests, client } = await ask(answer, { onSuccess })
    expect(hook.last).toMatchObject({ loading: true, data: undefined })
    response.write(event('a') + event('b'))
    await becomes(() => hook.last, { loading: true, data: 'ab' })
    await comeBack()
    response.end(event('c'))
    await becomes(() => hook.last, { status: 'success', data: 'abc' })
    expect(await run).toMatchObject({ data: 'abc', meta: { status: 200 } })
    expect(onSuccess.mock.calls.map(([data]) => data)).toEqual(['abc'])
    expect(requests).toHaveLength(1)
    expect(client.entries()).toEqual([])
  })

  test('abort closes the socket, keeps the data and sets no error', async () => {
    const onError = jest.fn()
    const { hook, run, response, requests } = await ask(answer, { onError })
    response.write(event('a'))
    await becomes(() => hook.last, { data: 'a' })
    await step(() => hook.last.abort())
    expect(hook.last).toMatchObject({ status: 'idle', loading: false, data: 'a', error: undefined })
    expect(await run).toMatchObject({ data: 'a', aborted: true, error: { name: 'AbortError' } })
    expect(await requests[0].closed).toBe(true)
    expect(onError).not.toHaveBeenCalled()
  })

  test('a failure keeps the data, and is not retried once an event has come', async () => {
    const { hook, run, response, requests } = await ask(answer, { retry: () => 0 })
    response.write(event('a'))
    await becomes(() => hook.last, { data: 'a' })
    response.destroy()
    await becomes(() => hook.last, { status: 'error', data: 'a', error: { name: 'NetworkError' } })
    expect(await run).toMatchObject({ data: 'a', aborted: false })
    expect(requests).toHaveLength(1)
  })

  test('a second call starts from initial, and the first no longer shows', async () => {
    const { hook, run, response, connection } = await ask()
    response.write(event('old'))
    await becomes(() => hook.last, { data: 'old' })
    await step(() => void hook.result[0](question))
    ;(await connection(2)).write(event('new'))
    await becomes(() => hook.last, { data: 'new' })
    response.end(event('er'))
    await act(async () => expect((await run).data).toBe('older'))
    expect(hook.last).toMatchObject({ data: 'new', loading: true })
  })

  test("after a reset nothing of the old user's shows", async () => {
    const { hook, run, response, client } = await ask()
    response.write(event('a'))
    await becomes(() => hook.last, { data: 'a' })
    await step(() => client.reset())
    response.end(event('b'))
    await act(async () => void (await run))
    expect(hook.last).toMatchObject({ status: 'idle', data: undefined })
  })

  test('a reset ends a live one, which would never finish', async () => {
    const { run, client, requests } = await ask(stream('POST /feed', { live: true }))
    await step(() => client.reset())
    expect((await run).aborted).toBe(true)
    expect(await requests[0].closed).toBe(true)
  })
})

describe('useSuspenseFetch', () => {
  function Reader({ source }) {
    const { data, error } = useSuspenseFetch(source)
    return `${data.join()} ${error?.name ?? ''}`.trim()
  }
  const page = (source) => (
    <Suspense fallback="waiting">
      <Reader source={source} />
    </Suspense>
  )

  testFrom(18).each([
    ['a finite', numbers],
    ['a live', feed],
  ])('%s stream suspends until its first event, grows, and closes with its component', async (_, source) => {
    const { client, connection, requests } = await openServer()
    let view
    await step(() => (view = show(client, page(source), { strict: true })))
    expect(view.text()).toBe('waiting')
    const response = await connection()
    response.write(event(1))
    await becomes(() => [view.text()], ['1'])
    response.write(event(2))
    await becomes(() => [view.text()], ['1,2'])
    await step(view.unmount)
    expect(await requests[0].closed).toBe(true)
    expect(requests).toHaveLength(1)
  })

  test('one that is cut before React has shown it is not sent again', async () => {
    const { client, calls } = stubbed()
    let view
    await step(() => (view = show(client, page(numbers))))
    await step(() => calls[0].write(`${event(1)}data: broken\n\n`))
    await becomes(() => [view.text()], ['1 ParseError'])
    expect(calls).toHaveLength(1)
  })

  test('a live one whose component never came is closed', async () => {
    fakeTime()
    const { client, calls } = stubbed()
    let view
    await step(() => (view = show(client, page(feed))))
    await step(view.unmount)
    await step(() => calls[0].write(event(1)))
    await pass(10_000)
    expect(calls[0].isClosed).toBe(true)
  })

  test('a live one whose component has gone stops reconnecting, though no event ever came', async () => {
    fakeTime()
    const fetch = jest.fn(() => Promise.reject(new TypeError('fetch failed')))
    const client = createClient({ fetch, baseURL: 'http://localhost' })
    let view
    await step(() => (view = show(client, page(feed))))
    for (let minute = 0; minute < 5; minute++) await pass(60_000)
    expect(view.text()).toBe('waiting')
    expect(client.entries()[0].fetching).toBe(true)
    await step(view.unmount)
    for (let minute = 0; minute < 2; minute++) await pass(60_000)
    fetch.mockClear()
    await pass(120_000)
    expect(fetch).not.toHaveBeenCalled()
  })
})
