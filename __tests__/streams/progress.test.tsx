import { gzipSync } from 'node:zlib'
import { createClient, endpoint, useFetch, useUpdate } from 'fetchwell'
import { createProgress, stream, useProgress } from 'fetchwell/streams'
import { takeLogs } from '../support/logs'
import { drain, json } from '../support/network'
import { mount, step } from '../support/react'
import { reply, serve, until } from '../support/server'
import { event, stubFetch } from './support'

function track() {
  const states = []
  return { states, progress: createProgress((state) => states.push(state)) }
}

const TEXT = JSON.stringify('a'.repeat(9998))

test('a download moves from 0 to 1', async () => {
  const { states, progress } = track()
  const { url } = await serve(async (_, response) => {
    response.writeHead(200, { 'content-length': 10_000 }).write(TEXT.slice(0, 2500))
    await until(() => progress.loaded === 2500)
    response.end(TEXT.slice(2500))
  })
  expect(await createClient().request(url, { progress })).toHaveLength(9998)
  expect(states).toContainEqual({ direction: 'down', loaded: 2500, total: 10_000, fraction: 0.25 })
  expect(states[0]).toEqual({ direction: 'down', loaded: 0, total: undefined, fraction: undefined })
  expect({ ...progress }).toEqual({ direction: 'down', loaded: 10_000, total: 10_000, fraction: 1 })
})

test.each([
  ['gzipped', gzipSync(TEXT), { 'content-encoding': 'gzip', 'content-length': gzipSync(TEXT).length }],
  ['of no length', TEXT, { 'transfer-encoding': 'chunked' }],
])('a download that is %s counts its bytes, and has no fraction', async (_, body, headers) => {
  const { states, progress } = track()
  const { url } = await serve((_, response) => reply(response, body, 'application/json', 200, headers))
  expect((await createClient().fetch(url, { progress })).data).toHaveLength(9998)
  expect(states.filter(({ total, fraction }) => (total ?? fraction) !== undefined)).toEqual([])
  expect(progress.loaded).toBe(10_000)
})

test('a length that turns out to be false is dropped', async () => {
  const { states, progress } = track()
  await createClient({ fetch: async () => json('a'.repeat(99), 200, { 'content-length': '9' }) }).request('/a', {
    progress,
  })
  expect(states.filter(({ fraction }) => fraction > 1)).toEqual([])
  expect(progress).toMatchObject({ loaded: 101, fraction: undefined })
})

test('a 204 is null, and done', async () => {
  const { progress } = track()
  const { url } = await serve((_, response) => reply(response, '', null, 204))
  expect(await createClient().request(`DELETE ${url}`, { progress })).toBeNull()
  expect(progress.fraction).toBe(1)
})

test('each attempt starts it over, and a failure has its body', async () => {
  const { states, progress } = track()
  const { url } = await serve((_, response) => reply(response, '"no"', undefined, 503, { 'content-length': 4 }))
  const retry = (_, attempt) => attempt < 2 && 0
  const { error } = await createClient().run(`PUT ${url}`, { body: 'a', progress, retry })
  expect(error).toMatchObject({ status: 503, data: 'no' })
  const attempt = ['up 0', 'down 0', 'down 4']
  expect(states.map(({ direction, loaded }) => `${direction} ${loaded}`)).toEqual([...attempt, ...attempt])
})

test("middleware sees the response's own address", async () => {
  const { url } = await serve((request, response) =>
    request.url === '/old' ? reply(response, '', null, 302, { location: '/new' }) : reply(response, 1),
  )
  let seen
  const client = createClient({ middleware: [async (request, next) => (seen = await next(request))] })
  await client.request(`${url}/old`, { progress: createProgress() })
  expect([seen.url, seen.redirected]).toEqual([`${url}/new`, true])
})

test("in a simulated page an upload goes to the test's own fetch", async () => {
  const fetch = jest.spyOn(globalThis, 'fetch').mockResolvedValue(json({ id: 1 }))
  const { states, progress } = track()
  const upload = endpoint('POST /files')
  expect((await createClient().run(upload({ body: new Blob(['abc']), progress }))).data).toEqual({ id: 1 })
  expect(states[0]).toMatchObject({ direction: 'up', fraction: undefined })
  expect(progress.direction).toBe('down')
  expect(fetch.mock.calls[0][1]).not.toHaveProperty('progress')
})

test('it follows the latest request, and none after an abort', async () => {
  const { fetch, calls } = stubFetch()
  const { progress } = track()
  const client = createClient({ fetch })
  const runs = [client.run(stream('/a'), { progress }), client.run(stream('/b'), { progress })]
  calls[1].write(event(1))
  calls[0].write(event(1234))
  await drain()
  for (const run of runs) run.abort()
  await drain()
  expect(progress.loaded).toBe(event(1).length)
  expect(calls.map(({ isClosed }) => isClosed)).toEqual([true, true])
})

test('a listener that throws is reported, and the request goes on', async () => {
  const progress = createProgress(() => {
    throw new Error('Oops')
  })
  expect(await createClient({ fetch: async () => json(1) }).request('/a', { progress })).toBe(1)
  expect(takeLogs()[0]).toContain('Oops')
})

test('anything but a tracker is a UsageError, and nothing is sent', async () => {
  const fetch = jest.fn()
  const { error } = await createClient({ fetch }).fetch('/a', { progress: () => {} })
  expect(error).toMatchObject({ name: 'UsageError', message: expect.stringContaining('createProgress') })
  expect(fetch).not.toHaveBeenCalled()
  expect(() => createProgress({})).toThrow('needs a function')
})

describe('useProgress', () => {
  test('renders as a read moves, and causes no request', async () => {
    const { fetch, calls } = stubFetch('text/csv')
    const useDownload = () => {
      const progress = useProgress()
      return { progress, data: useFetch('/file', { progress }).data }
    }
    const hook = mount(createClient({ fetch }), useDownload, { strict: true })
    await step(() => calls[0].write('abc'))
    const earlier = hook.last.progress
    await step(() => (calls[0].write('de'), calls[0].end()))
    expect(hook.last).toMatchObject({ progress: { direction: 'down', loaded: 5 }, data: 'abcde' })
    expect(earlier.loaded).toBe(3)
    expect(calls).toHaveLength(1)
  })

  test("works from an update's call, which outlives its component", async () => {
    const { fetch, calls } = stubFetch('text/csv')
    const hook = mount(createClient({ fetch }), () => ({ progress: useProgress(), send: useUpdate('/files')[0] }))
    let run
    await step(() => (run = hook.result.send({ body: 'a', progress: hook.result.progress })))
    await step(() => calls[0].write('ab'))
    expect(hook.last.progress.loaded).toBe(2)
    await step(hook.unmount)
    await step(() => (calls[0].write('c'), calls[0].end()))
    expect((await run).data).toBe('abc')
  })
})
