import { fireEvent, screen } from '@testing-library/react'
import { createTask, useFetch, useUpdate } from 'fetchwell'
import { z } from 'zod'
import { network } from '../support/network'
import { mount, show, step } from '../support/react'

const read = ([send, state]) => ({ send, ...state })

test('it posts by default, and its state is that of the latest call', async () => {
  const { client, requests } = network()
  const hook = mount(client, () => useUpdate('/a/:id', { query: { v: 1 } }), { read })
  const { send } = hook.last
  expect(hook.last).toMatchObject({ status: 'idle', loading: false })
  const runs = []
  await step(() => runs.push(send({ params: { id: 1 }, body: { n: 1 } }), send({ params: { id: 1 }, body: { n: 1 } })))
  expect(requests).toMatchObject([
    { line: 'POST /a/1?v=1', body: { n: 1 } },
    { line: 'POST /a/1?v=1', body: { n: 1 } },
  ])
  expect(hook.last).toMatchObject({ status: 'loading', loading: true })
  await step(() => requests[1].answer('second'))
  await step(() => requests[0].answer({}, 500))
  expect(hook.last).toMatchObject({ status: 'success', data: 'second', error: undefined, send })
  expect(await Promise.all(runs)).toMatchObject([{ error: { status: 500 } }, { data: 'second' }])
  await step(hook.last.reset)
  expect(hook.last).toMatchObject({ status: 'idle', data: undefined })
})

test("a task takes its argument, and its rejected value is the error's data", async () => {
  const { client } = network()
  const save = createTask('save', (name, { rejectWithValue }) => name || rejectWithValue({ name: 'Required' }))
  const hook = mount(client, () => useUpdate(save), { read })
  await step(() => hook.last.send(''))
  expect(hook.last.error).toMatchObject({ name: 'RejectedError', data: { name: 'Required' } })
  await step(() => hook.last.send('Ada'))
  expect(hook.last).toMatchObject({ data: 'Ada', error: undefined })
})

test('the latest onSuccess is called, with the input and the id', async () => {
  const { client, requests } = network()
  const heard = []
  const useSave = (prop) => useUpdate('/a', { onSuccess: (...args) => heard.push(prop, ...args) })
  const hook = mount(client, useSave, { props: 'old', read })
  let run
  await step(() => (run = hook.last.send({ body: 1 })))
  hook.update('new')
  await step(() => requests[0].answer('saved'))
  expect(heard).toEqual(['new', 'saved', { body: 1 }, { requestId: run.requestId }])
})

test('an unmount aborts nothing, and rollback and invalidation still happen', async () => {
  const { client, requests, lines } = network()
  client.setData('/a', 1)
  const list = mount(client, () => useFetch('/a'))
  const options = { optimistic: (patch) => patch('/a', () => 2), invalidates: '/a' }
  const hook = mount(client, () => useUpdate('PUT /a', options), { read })
  await step(() => hook.last.send())
  await step(hook.unmount)
  expect([list.last.data, requests[0].aborted]).toEqual([2, false])
  await step(() => requests[0].fail())
  expect([list.last.data, lines()]).toEqual([1, ['PUT /a', 'GET /a']])
})

test('a hook that mounts under a pending patch sees it', async () => {
  const { client } = network()
  client.setData('/a', 1)
  const run = client.run('PUT /a', { optimistic: (patch) => patch('/a', () => 2) })
  const hook = mount(client, () => useFetch('/a'))
  await step(() => run.abort())
  expect(hook.renders.map(({ data }) => data)).toEqual([2, 1])
})

test('a component that reads no state does not render for a call, and a click is no input', async () => {
  const { client, requests } = network({}, () => 1)
  const rendered = jest.fn()
  function Button() {
    rendered()
    return <button onClick={useUpdate('/a')[0]} />
  }
  show(client, <Button />)
  await step(() => fireEvent.click(screen.getByRole('button')))
  expect(requests).toMatchObject([{ line: 'POST /a', body: undefined }])
  expect(rendered).toHaveBeenCalledTimes(1)
})

test('bad input and an answer that fails its schema are errors in the state', async () => {
  const { client, requests } = network({}, () => ({ id: 'x' }))
  const hook = mount(client, () => useUpdate('/a/:id', { schema: z.object({ id: z.number() }) }), { read })
  for (const input of [{}, 7, []]) {
    await step(() => hook.last.send(input))
    expect(hook.last).toMatchObject({ status: 'error', error: { name: 'UsageError' } })
  }
  expect(requests).toHaveLength(0)
  await step(() => hook.last.send({ params: { id: 1 } }))
  expect(hook.last.error.name).toBe('ValidationError')
})

test('a task that was called already is told apart from a missing input', async () => {
  const hook = mount(network().client, () => useUpdate(createTask('save', () => 1)()), { read })
  await step(() => hook.last.send(1))
  expect(hook.last.error.message).toMatch(/the task itself/)
})

test("a reset forgets its state, and a late answer is not the next user's", async () => {
  const { client, requests } = network()
  const onSuccess = jest.fn()
  const hook = mount(client, () => useUpdate('/a', { onSuccess }), { read })
  await step(() => hook.last.send())
  await step(() => client.reset())
  await step(() => requests[0].answer('secret'))
  expect(hook.last).toMatchObject({ status: 'idle', data: undefined })
  expect(onSuccess).not.toHaveBeenCalled()
})
