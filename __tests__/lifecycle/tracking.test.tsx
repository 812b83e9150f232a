import { useFetchAll, useInfiniteFetch } from 'fetchwell'
import { network } from '../support/network'
import { mount, step } from '../support/react'

async function loaded(useResult, read) {
  const net = network()
  const hook = mount(net.client, useResult, { read })
  const answer = async (...all) => {
    for (const [index, request] of net.requests.splice(0).entries()) await step(() => request.answer(all[index]))
  }
  await step()
  await answer({ id: 1 }, { id: 2 })
  hook.renders.length = 0
  return { ...net, hook, answer, reload: () => step(() => net.client.invalidate()) }
}

const useBoth = () => useFetchAll(['/a', '/b'])

test.each([
  ["each result's data", ({ results }) => results.map(({ data }) => data)],
  ["each result's error and status", ({ results }) => results.map(({ error, status }) => [error, status])],
  ['the number of results', ({ results }) => results.length],
  ['data', ({ data }) => data],
])('a reload that changes nothing makes no render if only %s is read', async (_, read) => {
  const { hook, reload, answer } = await loaded(useBoth, read)
  await reload()
  await answer({ id: 1 }, { id: 2 })
  expect(hook.renders).toEqual([])
})

test("a change in a result's data renders once", async () => {
  const { hook, reload, answer } = await loaded(useBoth, ({ results }) => results.map(({ data }) => data?.id))
  await reload()
  await answer({ id: 1 }, { id: 3 })
  expect(hook.renders).toEqual([[1, 3]])
})

test("a result's fetching renders once it is read", async () => {
  const { hook, reload, answer } = await loaded(useBoth, ({ results }) => results[1].fetching)
  await reload()
  expect(hook.last).toBe(true)
  await answer({ id: 1 }, { id: 2 })
  expect(hook.last).toBe(false)
})

test("a result's field that is first read in a handler is current", async () => {
  const { hook, reload } = await loaded(useBoth, ({ results }) => results[0].data)
  await reload()
  expect(hook.result.results[0].fetching).toBe(true)
})

test("a reload that changes nothing makes no render if only a list's data and hasMore are read", async () => {
  const useList = () => useInfiniteFetch('/a', { getNext: () => ({ query: { page: 2 } }) })
  const { hook, reload, answer } = await loaded(useList, ({ data, hasMore }) => [data, hasMore])
  await reload()
  await answer({ id: 1 })
  expect(hook.renders).toEqual([])
})
