import { createTask, fetcher, useFetchAll } from 'fetchwell'
import { network } from '../support/network'
import { mount, step } from '../support/react'

const useList = (list) => useFetchAll(list)

test('URLs, tasks, items with options and skips load in parallel', async () => {
  const { client, requests } = network()
  const double = createTask('double', async (number) => number * 2)
  const item = { source: '/b', query: { x: 1 }, select: (text) => text.length }
  const hook = mount(client, () => useFetchAll(['/a', double(2), item, null]), { strict: true })
  await step(() => requests[1].answer('bee'))
  expect(hook.last).toMatchObject({ loading: true, data: undefined })
  expect(hook.last.results.map(({ status }) => status)).toEqual(['loading', 'success', 'success', 'idle'])
  await step(() => requests[0].answer('a'))
  expect(hook.last).toMatchObject({ status: 'success', fetching: false, data: ['a', 4, 3, undefined] })
  expect(requests).toMatchObject([{ line: 'GET /a' }, { line: 'GET /b?x=1' }])
})

test('the list can grow, shrink and move, and each item is held on its own', async () => {
  const { client, requests } = network()
  const hook = mount(client, useList, { props: [] })
  expect(hook.last).toMatchObject({ status: 'success', data: [] })
  await step(() => hook.update(['/a', '/b']))
  await step(() => hook.update(['/c', '/b', '/a']))
  await step(() => hook.update(['/a', '/c']))
  expect(requests.map(({ line, aborted }) => [line, aborted])).toEqual([
    ['GET /a', false],
    ['GET /b', true],
    ['GET /c', false],
  ])
  await step(() => requests[0].answer('a'))
  expect(hook.last.results.map(({ data }) => data)).toEqual(['a', undefined])
  await step(hook.unmount)
  expect(requests[2].aborted).toBe(true)
})

test("one failure is the error, and the others' data is in results", async () => {
  const { client, requests } = network()
  const hook = mount(client, useList, { props: ['/a', '/b'] })
  await step(() => (requests[0].answer('a'), requests[1].answer({}, 404)))
  expect(hook.last).toMatchObject({ data: undefined, error: { status: 404 }, results: [{ data: 'a' }, {}] })
  let run
  await step(() => (run = hook.last.refetch()))
  await step(() => requests.slice(2).forEach((request) => request.answer(request.line)))
  expect(await run.unwrap()).toEqual(['GET /a', 'GET /b'])
  expect(hook.last.data).toEqual(['GET /a', 'GET /b'])
})

test('data keeps its identity, and a reload that changes nothing renders nothing', async () => {
  const { client, requests } = network({}, ({ line }) => [line])
  const hook = mount(client, () => useFetchAll(['/a', '/b'], { name: 'Both' }), { read: ({ data }) => data })
  await step()
  const count = hook.renders.length
  await step(() => fetcher.Both.refetch())
  hook.update()
  expect([requests.length, hook.renders.length]).toEqual([4, count + 1])
  expect(hook.renders.at(-1)).toBe(hook.renders.at(-2))
})

test('a list whose keys differ on every render stops', async () => {
  let count = 0
  const { client, requests } = network({}, () => count++)
  const hook = mount(client, () => useFetchAll([`/a/${count++}`]))
  for (let round = 0; round < 40; round++) await step()
  expect(hook.last.error.name).toBe('UsageError')
  expect(requests.length).toBeLessThanOrEqual(26)
})

test('something that is no list is a UsageError', () => {
  const hook = mount(network().client, useList, { props: '/a' })
  expect(hook.last.error.message).toMatch(/needs an array/)
  hook.update([])
  expect(hook.last.error).toBeUndefined()
})

test('an item that is listed twice is requested once, even if it fails', async () => {
  const { client, requests } = network()
  const user = createTask('user', (id, { request }) => request(`/users/${id}`))
  const hook = mount(client, () => useFetchAll([user(7), user(7)]))
  await step(() => requests[0].answer({}, 404))
  await step(() => hook.update())
  expect([hook.last.results.map(({ status }) => status), requests.length]).toEqual([['error', 'error'], 1])
})
