import { createTask, useFetch, useUpdate } from 'fetchwell'
import { deferred, drain, fakeTime, network } from '../support/network'
import { mount, pass, step } from '../support/react'

beforeEach(fakeTime)

/** Ann is logged in, and `switchUser` lets Bob in. */
function session(config = {}) {
  let user = 'ann'
  const headers = async () => {
    await undefined
    return { authorization: user }
  }
  const net = network({ headers, ...config })
  function switchUser() {
    user = 'bob'
    net.client.reset()
  }
  const sent = () => net.requests.map(({ line, headers }) => `${line} as ${headers.get('authorization')}`)
  return { ...net, switchUser, sent }
}

const outcomeOf = (promise) =>
  promise.then(
    (result) => result?.error?.name ?? 'done',
    (error) => error.name,
  )

const post = createTask('post', (_, { request }) => request('POST /a'))

describe.each([
  ['client.run', (client) => client.run('POST /a')],
  ['client.request', (client) => client.request('POST /a')],
  ['client.fetch', (client) => client.fetch('POST /a')],
  ["a task's request", (client) => client.run(post())],
])('%s from before a reset', (_, send) => {
  test('is not sent if it was waiting for its headers', async () => {
    const { client, switchUser, sent } = session()
    const outcome = outcomeOf(send(client))
    switchUser()
    await drain()
    expect(sent()).toEqual([])
    expect(await outcome).toBe('AbortError')
  })

  test('is not sent if a middleware was holding it', async () => {
    const gate = deferred()
    const { client, switchUser, sent } = session({
      middleware: [(request, next) => gate.promise.then(() => next(request))],
    })
    const outcome = outcomeOf(send(client))
    await drain()
    switchUser()
    gate.resolve()
    await drain()
    expect(sent()).toEqual([])
    expect(await outcome).toBe('AbortError')
  })

  test('is not sent again by a middleware', async () => {
    const resend = async (request, next) => (await next(request), next(request))
    const { client, requests, switchUser, sent } = session({ middleware: [resend] })
    const outcome = outcomeOf(send(client))
    await drain()
    switchUser()
    requests[0].answer({}, 401)
    await drain()
    expect(sent()).toEqual(['POST /a as ann'])
    expect(await outcome).not.toBe('done')
  })
})

test.each(['run', 'request'])('client.%s is not retried after a reset', async (method) => {
  const { client, requests, switchUser, sent } = session()
  const outcome = outcomeOf(client[method]('POST /a', { retry: () => 100 }))
  await drain()
  await step(() => requests[0].fail())
  switchUser()
  await pass(1000)
  expect(sent()).toEqual(['POST /a as ann'])
  expect(await outcome).not.toBe('done')
})

test.each([
  ['request', (context) => context.request('POST /second')],
  ['request with no middleware', (context) => context.request('POST /second', { middleware: false })],
])("a task's second %s is not sent after a reset", async (_, second) => {
  const { client, requests, switchUser, sent } = session()
  const twoSteps = createTask('twoSteps', async (_, context) => (await context.request('POST /first'), second(context)))
  const run = client.run(twoSteps())
  await drain()
  switchUser()
  requests[0].answer({})
  await drain()
  expect(sent()).toEqual(['POST /first as ann'])
  expect((await run).error.name).toBe('AbortError')
})

test('an update that a reset stopped leaves its hook at rest, and does not call onSuccess', async () => {
  const { client, switchUser, sent } = session()
  const onSuccess = jest.fn()
  const hook = mount(client, () => useUpdate('/a', { onSuccess }), { read: ([, state]) => state.loading })
  await step(() => (hook.result[0]({ body: {} }), switchUser()))
  expect([sent(), hook.last, onSuccess.mock.calls]).toEqual([[], false, []])
})

test('what is asked for just after a reset is sent, as the new user', async () => {
  const { client, switchUser, sent } = session()
  mount(client, () => useFetch('/me'))
  await step(() => (switchUser(), client.run('POST /a'), void client.request('POST /b')))
  await pass(50)
  expect(sent().sort()).toEqual(['GET /me as bob', 'POST /a as bob', 'POST /b as bob'])
})

test("one client's reset stops nothing of another's", async () => {
  const { client, sent } = session()
  client.run('POST /a')
  network().client.reset()
  await drain()
  expect(sent()).toEqual(['POST /a as ann'])
})
