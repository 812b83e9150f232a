import { useFetch } from 'fetchwell'
import { takeLogs } from '../support/logs'
import { fakeTime, network } from '../support/network'
import { mount, pass, setVisibility, step } from '../support/react'

const fire = (type) => step(() => window.dispatchEvent(new Event(type)))

beforeEach(() => {
  fakeTime()
  setVisibility('visible')
})

describe('poll', () => {
  test('counts from the last answer, in the background', async () => {
    const { client, requests } = network()
    const hook = mount(client, () => useFetch('/a', { poll: 1000 }))
    await pass(5000)
    await step(() => requests[0].answer(1))
    await pass(999)
    expect(requests).toHaveLength(1)
    await pass(1)
    expect(hook.last).toMatchObject({ loading: false, fetching: true, data: 1 })
    await step(() => requests[1].fail())
    await pass(1000)
    expect(requests).toHaveLength(3)
  })

  test('several pollers make one stream, at the shortest interval, which ends with the last', async () => {
    const { client, requests } = network({}, () => 1)
    const hooks = [1000, 1000, 1500].map((poll) => mount(client, () => useFetch('/a', { poll })))
    await step()
    for (let second = 0; second < 3; second++) await pass(1000)
    expect(requests).toHaveLength(4)
    await step(() => hooks.forEach((hook) => hook.unmount()))
    await pass(10_000)
    expect(requests).toHaveLength(4)
  })

  test('renders do not put it off', async () => {
    const { client, requests } = network()
    client.setData('/a', 1)
    const hook = mount(client, () => useFetch('/a', { poll: () => 1000 }))
    for (let turn = 0; turn < 10; turn++) await pass(100).then(() => hook.update())
    expect(requests).toHaveLength(1)
  })

  test('a function can end it, and one that throws is reported', async () => {
    const { client, requests } = network({}, () => requests.length)
    mount(client, () => useFetch('/a', { poll: (count) => count < 3 && 100 }))
    await step()
    for (let turn = 0; turn < 6; turn++) await pass(100)
    expect(requests).toHaveLength(3)
    const hook = mount(client, () => useFetch('/a', { poll: (count) => count.job.wait }))
    expect([hook.last.data, takeLogs()[0]]).toEqual([3, expect.stringContaining('TypeError')])
  })

  test('pauses while the page is hidden', async () => {
    const { client, requests } = network({}, () => 1)
    mount(client, () => useFetch('/a', { poll: 1000 }))
    await step()
    await step(() => setVisibility('hidden'))
    await pass(10_000)
    expect(requests).toHaveLength(1)
    await step(() => setVisibility('visible'))
    await pass(0)
    expect(requests).toHaveLength(2)
  })

  test.each([Infinity, 2 ** 32])('of %p does not fire at once', async (poll) => {
    const { client, requests } = network({}, () => 1)
    mount(client, () => useFetch('/a', { poll }))
    await step()
    await pass(86_400_000)
    expect(requests).toHaveLength(1)
  })
})

describe('focus and reconnect', () => {
  test('reconnect reloads stale data by default, and focus only when asked', async () => {
    const { client, lines } = network({}, () => 1)
    mount(client, () => useFetch('/default'))
    mount(client, () => useFetch('/default'))
    mount(client, () => useFetch('/focus', { refetchOnFocus: true, refetchOnReconnect: false }))
    await step()
    await fire('online')
    await fire('focus')
    expect(lines()).toHaveLength(2)
    await pass(2000)
    await fire('online')
    await step(() => (setVisibility('visible'), window.dispatchEvent(new Event('focus'))))
    expect(lines().slice(2)).toEqual(['GET /default', 'GET /focus'])
  })

  test('a first load that failed offline is made again', async () => {
    const { client, requests } = network()
    const hook = mount(client, () => useFetch('/a'))
    await step(() => requests[0].fail())
    await fire('online')
    await step(() => requests[1].answer(1))
    expect(hook.last).toMatchObject({ data: 1, error: undefined })
  })

  test('the page has listeners only while a hook needs them', async () => {
    const { client } = network({ refetchOnFocus: true })
    const calls = (method) => {
      const spies = [window, document].map((target) => jest.spyOn(target, method))
      const types = () => spies.flatMap((spy) => spy.mock.calls.map(([type]) => type))
      return () => types().filter((type) => /^(focus|online|visibilitychange)$/.test(type))
    }
    const [added, removed] = [calls('addEventListener'), calls('removeEventListener')]
    const hooks = ['/a', '/b'].map((url) => mount(client, () => useFetch(url)))
    await step(hooks[0].unmount)
    expect([added().sort(), removed()]).toEqual([['focus', 'online', 'visibilitychange'], []])
    await step(hooks[1].unmount)
    expect(removed().sort()).toEqual(added().sort())
  })
})

describe('debounce', () => {
  const useSearch = (q) => useFetch('/a', { query: { q }, debounce: 300 })

  test('only a key that holds is requested, and the wait counts as loading', async () => {
    const { client, lines } = network({}, ({ line }) => line)
    const hook = mount(client, useSearch, { props: '', strict: true })
    await step()
    for (const q of ['a', 'ab', 'abc']) {
      await step(() => hook.update(q))
      await pass(200)
      await step(() => hook.update(q))
      expect(hook.last).toMatchObject({ loading: true, fetching: false, data: undefined })
    }
    await pass(100)
    expect([hook.last.data, lines()]).toEqual(['GET /a?q=abc', ['GET /a?q=', 'GET /a?q=abc']])
  })

  test('a cached key shows at once, and refetch does not wait', async () => {
    const { client, lines } = network({}, ({ line }) => line)
    client.setData('/a?q=old', 'cached')
    const hook = mount(client, useSearch, { props: '' })
    await step(() => hook.update('old'))
    expect(hook.last).toMatchObject({ loading: false, data: 'cached' })
    await step(() => hook.update('new'))
    await step(() => hook.last.refetch())
    await pass(1000)
    expect(lines()).toEqual(['GET /a?q=', 'GET /a?q=new'])
  })

  test('a change of deps in the wait is not lost, even on a fresh key', async () => {
    const { client, lines } = network({ debounce: 300 }, () => 1)
    client.setData('/b', 0)
    const hook = mount(client, ([url, dep]) => useFetch(url, { deps: [dep] }), { props: ['/a', 1] })
    await step(() => hook.update(['/b', 1]))
    await step(() => hook.update(['/b', 2]))
    await pass(300)
    expect(lines()).toEqual(['GET /a', 'GET /b'])
  })

  test('an abort in the wait ends it', async () => {
    const { client, requests } = network({}, () => 1)
    const hook = mount(client, useSearch, { props: '' })
    await step(() => hook.update('a'))
    await step(() => client.abort())
    await pass(1000)
    expect([hook.last.error.name, requests.length]).toEqual(['AbortError', 1])
  })

  test('a reset in the wait does not leave the hook loading', async () => {
    const { client } = network({}, ({ line }) => line)
    const hook = mount(client, useSearch, { props: '' })
    await step(() => hook.update('a'))
    await step(() => client.reset())
    await pass(300)
    expect(hook.last.data).toBe('GET /a?q=a')
  })
})
