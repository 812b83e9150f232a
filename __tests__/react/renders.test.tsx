import { act } from '@testing-library/react'
import { useFetch } from 'fetchwell'
import * as valibot from 'valibot'
import { z } from 'zod'
import { network } from '../support/network'
import { mount, step } from '../support/react'

const data = (result) => result.data

test('a component that reads only data does not render for a reload that brings the same', async () => {
  const { client } = network({}, () => [{ id: 1 }])
  const hook = mount(client, () => useFetch('/a'), { read: data })
  const spinner = mount(client, () => useFetch('/a'), { read: ({ fetching }) => fetching })
  await step()
  await step(() => client.invalidate())
  expect(hook.renders).toEqual([undefined, [{ id: 1 }]])
  expect(spinner.last).toBe(false)
})

test('a write renders only the hooks of its key', async () => {
  const { client } = network()
  const hooks = ['/a', '/b'].map((url) => (client.setData(url, 0), mount(client, () => useFetch(url))))
  await step(() => client.setData('/a', 1))
  expect(hooks.map(({ renders }) => renders.length)).toEqual([2, 1])
})

test('a render with nothing changed gives the same result', () => {
  const { client } = network()
  client.setData('/a?x=1', [1])
  const useList = () => useFetch('/a', { query: { x: 1 }, select: (list) => list.map(String) })
  const hook = mount(client, useList, { read: (result) => (result.data, result) })
  hook.update()
  expect(hook.renders).toHaveLength(2)
  expect(hook.renders[1]).toBe(hook.renders[0])
})

test('a field that is first read after it changed, or only in a handler, has the current value', async () => {
  const { client, requests } = network()
  const hook = mount(client, () => useFetch('/a'), { read: ({ loading }) => loading })
  const fromFirstRender = hook.result
  await step(() => requests[0].answer('one'))
  await step(() => client.setData('/a', 'two'))
  expect(hook.renders).toEqual([true, false])
  expect([hook.result.data, fromFirstRender.data]).toEqual(['two', 'two'])
  await step(() => client.setData('/a', 'three'))
  expect(hook.result.data).toBe('three')
})

test('a result that is spread has every field, and follows them all', async () => {
  const { client } = network()
  client.setData('/a', 1)
  const hook = mount(client, () => ({ ...useFetch('/a') }), { read: Object.keys })
  expect(hook.last.sort()).toEqual(['data', 'error', 'fetching', 'isPrevious', 'loading', 'meta', 'refetch', 'status'])
  await step(() => client.invalidate())
  expect(hook.result.fetching).toBe(true)
})

test('data of any make comes through intact', async () => {
  const { client } = network()
  const cycle = { at: new Date(0), map: new Map([[1, 2]]), ...JSON.parse('{"__proto__":{"x":1},"constructor":2}') }
  cycle.self = cycle
  const hook = mount(client, () => useFetch('/a', { select: (value) => value }), { read: data })
  await step(() => client.setData('/a', { self: {} }))
  await step(() => client.setData('/a', cycle))
  expect(hook.last).toBe(cycle)
  expect({}).not.toHaveProperty('x')
})

describe('select', () => {
  test('an equal result causes no render', async () => {
    const { client } = network()
    client.setData('/a', [{ id: 1, done: false }])
    const hook = mount(client, () => useFetch('/a', { select: (list) => list.map(({ id }) => id) }), { read: data })
    await step(() => client.setData('/a', [{ id: 1, done: true }]))
    expect(hook.renders).toEqual([[1]])
  })

  test("the latest one is used, with no request, and it shapes refetch's data", async () => {
    const { client, requests } = network({ staleTime: 0 }, () => 10)
    const hook = mount(client, (add) => useFetch('/a', { select: (number) => number + add }), { props: 1 })
    await step()
    await step(() => hook.update(2))
    expect([hook.last.data, requests.length]).toEqual([12, 1])
    await act(async () => expect(await hook.last.refetch().unwrap()).toBe(12))
  })

  test("one that throws is that hook's error, and harms nothing else", async () => {
    const { client } = network()
    client.setData('/a', {})
    const hook = mount(client, () => useFetch('/a', { select: (value) => value.user.name }))
    const other = mount(client, () => useFetch('/a'))
    const { error } = hook.last
    expect(error).toMatchObject({ name: 'UsageError', cause: { name: 'TypeError' } })
    expect(other.last).toMatchObject({ data: {}, error: undefined })
    hook.update()
    expect(hook.last.error).toBe(error)
    await step(() => client.setData('/a', { user: { name: 'Ada' } }))
    expect(hook.last).toMatchObject({ data: 'Ada', error: undefined })
  })
})

describe.each([
  ['zod', z.object({ at: z.coerce.date() })],
  [
    'valibot',
    valibot.object({
      at: valibot.pipe(
        valibot.string(),
        valibot.transform((text) => new Date(text)),
      ),
    }),
  ],
])('a %s schema', (_, schema) => {
  test("makes the hook's view before select, and the entry keeps what was received", async () => {
    const { client } = network({}, () => ({ at: '2020-01-01' }))
    const hook = mount(client, () => useFetch('/a', { schema, select: ({ at }) => at.getUTCFullYear() }))
    await step()
    expect([hook.last.data, client.getData('/a')]).toEqual([2020, { at: '2020-01-01' }])
  })

  test('checks data wherever it came from', async () => {
    const { client } = network()
    client.setData('/a', { at: '2020-01-01' })
    const hook = mount(client, () => useFetch('/a', { schema }))
    await step(() => client.setData('/a', {}))
    expect(hook.last.data).toEqual({ at: new Date('2020-01-01') })
    expect(hook.last.error).toMatchObject({ name: 'ValidationError', issues: [expect.anything()] })
    expect(hook.last.error.message).toMatch(/^GET \/a does not match its schema at at: /)
  })
})

test('an async schema in a hook is a UsageError', () => {
  const { client } = network()
  client.setData('/a', 1)
  const schema = z.number().refine(async () => true)
  expect(mount(client, () => useFetch('/a', { schema })).last.error.message).toMatch(/synchronous/)
})
