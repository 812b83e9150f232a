import { createTask, endpoint, useFetch, useUpdate } from 'fetchwell'
import { takeLogs } from '../support/logs'
import { deferred, drain, network } from '../support/network'
import { mount, step } from '../support/react'

describe('onSettled', () => {
  test.each([
    ['a success', (request) => request.answer('saved'), ['onSuccess']],
    ['a failure', (request) => request.answer({}, 500), ['onError']],
    ['an abort', (_, run) => run.abort(), []],
  ])('runs last after %s, with what the run gives', async (_, end, before) => {
    const { client, requests } = network()
    const order = []
    const onSettled = jest.fn(() => void order.push('onSettled'))
    const [onSuccess, onError] = ['onSuccess', 'onError'].map((name) => () => void order.push(name))
    const run = client.run('POST /a', { body: 1, onSuccess, onError, onSettled })
    end(requests[0], run)
    const outcome = await run
    expect(order).toEqual([...before, 'onSettled'])
    expect(onSettled.mock.calls).toEqual([[outcome, { body: 1 }, { requestId: run.requestId }]])
    expect(requests[0].init).not.toHaveProperty('onSettled')
  })

  test('runs for an update that cannot be sent', async () => {
    const onSettled = jest.fn()
    const { error } = await network().client.run('POST /a/:id', { onSettled })
    expect([error.name, onSettled.mock.calls[0][0].error]).toEqual(['UsageError', error])
  })

  test.each(['answer', 'fail'])('does not run after a reset, whatever the %s', async (end) => {
    const { client, requests } = network()
    const onSettled = jest.fn()
    const run = client.run('POST /a', { onSettled })
    client.reset()
    requests[0][end]({})
    await run
    expect(onSettled).not.toHaveBeenCalled()
  })

  test('keeps a hook loading until the reload that it asked for shows', async () => {
    const { client, requests, lines } = network()
    const listComments = endpoint('/comments')
    const addComment = endpoint('POST /posts/:post/comments', {
      onSettled: (_, { params }, { client }) => client.invalidate(listComments({ query: { post: params.post } })),
    })
    const hook = mount(client, () => [useFetch(listComments({ query: { post: 7 } })), ...useUpdate(addComment)], {
      read: ([{ data }, add, { loading }]) => ({ data, add, loading }),
    })
    await step(() => requests[0].answer([]))
    await step(() => void hook.last.add({ params: { post: 7 } }))
    await step(() => requests[1].answer({}))
    expect([hook.last.loading, lines()[2]]).toEqual([true, 'GET /comments?post=7'])
    await step(() => requests[2].answer(['new']))
    expect(hook.last).toMatchObject({ loading: false, data: ['new'] })
  })

  test("waits for the endpoint's and the call's, and one that rejects is only reported", async () => {
    const { client } = network({}, () => 'saved')
    const waits = [deferred(), deferred()]
    const save = endpoint('POST /a', { onSettled: () => waits[0].promise })
    const settled = jest.fn()
    void client.run(save(), { onSettled: () => waits[1].promise }).then(settled)
    await drain()
    waits[0].reject(new Error('broken'))
    await drain()
    expect([settled.mock.calls.length, takeLogs().length]).toEqual([0, 1])
    waits[1].resolve()
    await drain()
    expect(settled.mock.calls[0][0]).toMatchObject({ data: 'saved', error: undefined })
  })

  test('is not waited for after an abort, and an abort ends the wait with the outcome that it was told', async () => {
    const { client, requests } = network()
    const onSettled = () => new Promise(() => {})
    const controller = new AbortController()
    const runs = [{}, {}, { signal: controller.signal }].map((own) => client.run('POST /a', { onSettled, ...own }))
    runs[0].abort()
    for (const request of requests) request.answer('saved')
    await drain()
    runs[1].abort()
    controller.abort()
    expect((await Promise.all(runs)).map(({ aborted, data }) => aborted || data)).toEqual([true, 'saved', 'saved'])
  })

  test('does not hold up a serial queue', async () => {
    const { client, requests } = network({}, () => null)
    for (let time = 0; time < 2; time++) client.run('POST /a', { serial: 'a', onSettled: () => new Promise(() => {}) })
    await drain()
    expect(requests).toHaveLength(2)
  })

  test('of a hook is the latest one', async () => {
    const { client, requests } = network()
    const seen = []
    const hook = mount(client, (label) => useUpdate('/a', { onSettled: () => void seen.push(label) }), { props: 'old' })
    await step(() => void hook.result[0]())
    await step(() => hook.update('new'))
    await step(() => requests[0].answer({}))
    expect(seen).toEqual(['new'])
  })
})

test("an update's state has the input of its latest call, until it is reset", async () => {
  const { client } = network()
  const remove = createTask('remove', () => new Promise(() => {}))
  const hook = mount(client, () => useUpdate(remove), { read: ([, { input }]) => input })
  for (const id of [1, 2]) await step(() => void hook.result[0](id))
  await step(() => hook.result[1].reset())
  await step(() => void hook.result[0](3))
  await step(() => client.reset())
  expect(hook.renders).toEqual([undefined, 1, 2, undefined, 3, undefined])
})
