import { createTask } from 'fetchwell/core'
import { drain, fakeTime, network } from '../support/network'

test.each([[[]], [[(request, next) => next(request)]]])(
  'a logout that a reset follows at once goes out as its own user, if its headers need no wait (middleware: %p)',
  async (middleware) => {
    let token = 'old'
    const { client, requests } = network({ middleware, headers: () => ({ authorization: token }) }, () => 'bye')
    const sent = [client.run('POST /logout').unwrap(), client.request('POST /logout')]
    token = 'new'
    client.reset()
    expect(await Promise.all(sent)).toEqual(['bye', 'bye'])
    expect(requests.map(({ headers }) => headers.get('authorization'))).toEqual(['old', 'old'])
  },
)

test.each([false, 60_000] as const)(
  "a task's timeout of %p is not cut short by its requests' default",
  async (timeout) => {
    fakeTime()
    const { client, requests } = network()
    const run = client.fetch(
      createTask('slow', (_, { request }) => request('/a')),
      { timeout },
    )
    await jest.advanceTimersByTimeAsync(45_000).then(drain)
    requests[0].answer('late')
    expect(await run.unwrap()).toBe('late')
  },
)
