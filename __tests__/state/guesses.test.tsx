// An optimistic patch whose guess does not fit the schema of the server's data.

import { useFetch, useInfiniteFetch } from 'fetchwell'
import { entity } from 'fetchwell/entities'
import { z } from 'zod'
import { takeLogs } from '../support/logs'
import { fakeTime, network } from '../support/network'
import { mount, step } from '../support/react'

beforeEach(fakeTime)

const schema = z.array(z.object({ id: z.number() }))
const ONE = [{ id: 1 }]

async function add(useList, id: unknown = 'temporary', options = {}) {
  const onError = jest.fn()
  const { client, requests } = network({ onError })
  const hook = mount(client, useList)
  await step(() => requests[0].answer(ONE))
  const optimistic = (patch) => patch('/todos', (todos) => [...todos, { id }])
  await step(() => client.run('POST /todos', { optimistic, ...options }))
  return { client, requests, hook, onError }
}

const useTodos = () => useFetch('/todos', { schema })

test.each([
  ['a list', useTodos, ONE],
  ['a list of entities', () => useFetch('/todos', { schema, normalize: entity('todo') }), ONE],
  ['an infinite list', () => useInfiniteFetch('/todos', { schema, getNext: () => null }), [ONE]],
])('%s shows the confirmed data and no error, until its reload has landed', async (_, useList, confirmed) => {
  const { requests, hook, onError } = await add(useList, 'temporary', { invalidates: '/todos' })
  expect(hook.last).toMatchObject({ data: confirmed, error: undefined })
  await step(() => requests[1].answer({ id: 2 }))
  expect(hook.last).toMatchObject({ data: confirmed, error: undefined })
  await step(() => requests[2].answer([{ id: 1 }, { id: 2 }]))
  expect(hook.last.data.flat()).toHaveLength(2)
  expect([hook.renders.filter(({ error }) => error), onError.mock.calls]).toEqual([[], []])
  takeLogs()
})

test('a new hook, refetch and client.fetch get the confirmed data too', async () => {
  const { client, requests, hook, onError } = await add(useTodos)
  expect(mount(client, useTodos).last).toMatchObject({ data: ONE, error: undefined })
  expect(await client.fetch('/todos', { schema }).unwrap()).toEqual(ONE)
  let run
  await step(() => (run = hook.last.refetch()))
  await step(() => requests[2].answer(ONE))
  expect([await run.unwrap(), onError.mock.calls]).toEqual([ONE, []])
  takeLogs()
})

test('a guess that fits is shown', async () => {
  expect((await add(useTodos, -1)).hook.last.data).toEqual([{ id: 1 }, { id: -1 }])
})

test('an answer that is as wrong as the guess was is an error', async () => {
  const { requests, hook } = await add(useTodos, 'temporary', { invalidates: '/todos' })
  await step(() => requests[1].answer({}))
  await step(() => requests[2].answer([{ id: 1 }, { id: 'temporary' }]))
  expect(hook.last.error.name).toBe('ValidationError')
  takeLogs()
})

test('in development, one warning names the patch and what is wrong', async () => {
  const { client } = await add(useTodos)
  mount(client, useTodos)
  await client.fetch('/todos', { schema })
  expect(takeLogs()).toEqual([expect.stringMatching(/patch of POST \/todos .* GET \/todos .* at 1\.id/)])
})
