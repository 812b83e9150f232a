import { createTask, endpoint, useFetch, useSuspenseFetch, useUpdate } from 'fetchwell'
import { Suspense } from 'react'
import { z } from 'zod'
import { takeLogs } from '../support/logs'
import { fakeTime, json, network } from '../support/network'
import { Boundary, mount, pass, show, step, testFrom } from '../support/react'

function listening(config = {}, reply?) {
  const heard = []
  return { heard, ...network({ ...config, onError: (error, info) => heard.push({ error, ...info }) }, reply) }
}

test('a read is heard of once, after its retries, however many hooks show it', async () => {
  fakeTime()
  const { client, heard, requests } = listening({ retry: 1 }, () => json({}, 500))
  client.setData('/a/1', 'old')
  const options = { params: { id: 1 }, context: 'page', staleTime: 0 }
  const hooks = [1, 2, 3].map(() => mount(client, () => useFetch('/a/:id', options), { strict: true }))
  await step()
  await pass(1000)
  expect(requests).toHaveLength(2)
  expect(heard).toEqual([
    {
      error: hooks[0].last.error,
      kind: 'read',
      type: 'GET /a/:id',
      input: { params: { id: 1 } },
      context: 'page',
      hasData: true,
    },
  ])
})

test("an update is heard of beside its own onError, with its call's context", async () => {
  const { client, heard } = listening({}, () => json({}, 422))
  const [onError, context] = [jest.fn(), { form: {} }]
  const save = endpoint('PUT /a/:id')
  const hook = mount(client, () => useUpdate(save, { onError, params: { id: 1 } })[0], { read: (send) => send })
  await step(() => hook.last({ body: 1, context }))
  expect(heard).toMatchObject([
    { error: { status: 422 }, kind: 'update', input: { params: { id: 1 }, body: 1 }, hasData: false },
  ])
  expect([heard[0].context === context, onError.mock.calls.length]).toEqual([true, 1])
})

test("a task's own error arrives as it was thrown, each time", async () => {
  const { client, heard } = listening()
  const error = new RangeError('no')
  const task = createTask('fail', () => Promise.reject(error))
  await client.fetch(task(7))
  await client.run(task(7))
  expect(heard).toMatchObject([{ kind: 'read', type: 'fail', input: 7 }, { kind: 'update' }])
  expect(heard.map((one) => one.error === error)).toEqual([true, true])
})

test('data that a schema refuses is heard of once for each answer', async () => {
  const { client, heard } = listening({}, () => 1)
  const hooks = [1, 2].map(() => mount(client, () => useFetch('/a', { schema: z.string() })))
  await step()
  await step(() => (hooks[0].update(), client.fetch('/a', { schema: z.string() })))
  expect(heard).toMatchObject([{ error: { name: 'ValidationError' }, kind: 'read' }])
  await step(() => client.invalidate())
  expect(heard).toHaveLength(2)
})

test('what fails before sending is heard of', async () => {
  const { client, heard, requests } = listening()
  const hooks = [1, 2].map(() => mount(client, () => useFetch('/hook/:id'), { strict: true }))
  await step(() => hooks[0].update())
  await client.fetch('/fetch/:id')
  await client.run('DELETE /run/:id')
  expect(heard.map(({ error, kind }) => [kind, error.message.split(' needs')[0]])).toEqual([
    ['read', 'GET /hook/:id'],
    ['read', 'GET /fetch/:id'],
    ['update', 'DELETE /run/:id'],
  ])
  expect(requests).toEqual([])
})

testFrom(18).each([
  ['a failed load', '/a', {}, 500],
  ['refused data', '/a', { schema: z.string() }, 200],
  ['a missing param', '/a/:id', {}, 200],
])('%s that goes to a boundary is heard of once', async (_, url, options, status) => {
  const { client, heard } = listening({}, () => json(1, status))
  const Text = () => <>{useSuspenseFetch(url, options).data}</>
  await step(() =>
    show(
      client,
      <Boundary>
        <Suspense>
          <Text />
        </Suspense>
      </Boundary>,
      { strict: true },
    ),
  )
  await step()
  expect(heard).toHaveLength(1)
  takeLogs()
})

test('an abort is never heard of', async () => {
  const { client, heard } = listening()
  mount(client, () => useFetch('/a'))
  client.run('POST /b').abort()
  await step(() => client.abort())
  await step(() => client.reset({ refetch: false }))
  expect(heard).toEqual([])
})

test('one that throws is reported, and one that is no function is refused', async () => {
  const { client } = network({ onError: () => JSON.parse('{') }, () => json({}, 500))
  expect((await client.fetch('/a')).error.status).toBe(500)
  expect(takeLogs()).toEqual([expect.stringContaining('SyntaxError')])
  expect(() => client.configure({ onError: 'toast' })).toThrow('onError must be a function')
})
