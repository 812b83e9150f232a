import { createTask, watch } from 'fetchwell/core'
import { deferred, memoryStorage } from '../support/network'
import { deliverMessages, inAnotherProcess, loseMessages, openTab, pass, settle } from './support'

beforeEach(() => localStorage.setItem('token', 'ann'))

const logIn = (token) => (client) => {
  localStorage.setItem('token', token)
  client.reset()
}

async function showingUser(options?) {
  const tab = openTab(options)
  const screen = { state: undefined }
  watch(tab.client, '/me', (state) => (screen.state = state))
  await settle()
  return { ...tab, shows: () => screen.state.data ?? screen.state.error?.name }
}

describe('a reset whose message outruns the token', () => {
  test('is forgotten at once, and reloaded when the token can be seen', async () => {
    const tab = await showingUser()
    const showWrites = await inAnotherProcess(logIn('bob'))
    await deliverMessages()
    await pass(5000)
    expect([tab.shows(), tab.tokens()]).toEqual([undefined, ['ann']])
    await showWrites()
    expect([tab.shows(), tab.tokens()]).toEqual(['bob', ['ann', 'bob']])
  })

  test('holds back updates, plain requests and tasks too, and one that is aborted meanwhile never goes', async () => {
    const { client, tokens } = openTab()
    const showWrites = await inAnotherProcess(logIn('bob'))
    await deliverMessages()
    const ownFetch = createTask('own', async () => localStorage.getItem('token'))
    const answers = [client.run('POST /a').unwrap(), client.request('/b'), client.fetch(ownFetch()).unwrap()]
    client.run('POST /c').abort()
    await settle()
    await showWrites()
    expect([await Promise.all(answers), tokens().length]).toEqual([['bob', 'bob', 'bob'], 2])
  })

  test('waits for the last of two', async () => {
    const tab = await showingUser()
    const showFirst = await inAnotherProcess(logIn('bob'))
    await pass(10)
    const showSecond = await inAnotherProcess(logIn('cy'))
    await deliverMessages()
    await showFirst()
    await showSecond()
    expect(tab.tokens()).toEqual(['ann', 'cy'])
  })

  test('does not wait for ever on a storage that the tabs do not share', async () => {
    const tab = await showingUser()
    await inAnotherProcess((client) => client.reset())
    await deliverMessages()
    await pass(10_000)
    expect([tab.shows(), tab.tokens().length]).toEqual(['ann', 2])
  })
})

test('a reset that is seen in storage before its message comes is followed once', async () => {
  const tab = await showingUser()
  const showWrites = await inAnotherProcess(logIn('bob'))
  await showWrites()
  await deliverMessages()
  expect([tab.shows(), tab.tokens()]).toEqual(['bob', ['ann', 'bob']])
})

describe('a tab that slept through a reset', () => {
  async function sleepThrough(work = logIn('bob')) {
    const showWrites = await inAnotherProcess(work)
    loseMessages()
    await showWrites({ withEvents: false })
  }

  test.each([
    ['the back/forward cache', window, 'pagehide', 'pageshow'],
    ['a freeze', document, 'freeze', 'resume'],
  ])('forgets as it comes back from %s', async (_, target, sleep, wake) => {
    const tab = await showingUser()
    target.dispatchEvent(new Event(sleep))
    await sleepThrough()
    target.dispatchEvent(new Event(wake))
    expect(tab.client.getData('/me')).toBeUndefined()
    await settle()
    expect(tab.shows()).toBe('bob')
  })

  test('does not send the former user’s update as the next user', async () => {
    const { client, requests } = openTab()
    await sleepThrough()
    const task = jest.fn()
    const outcomes = await Promise.all([client.run(createTask('save', task)())])
    expect([outcomes[0].aborted, task.mock.calls, requests]).toEqual([true, [], []])
  })

  test('does not send what was waiting for its headers', async () => {
    const headers = deferred()
    const { client, requests } = openTab({ config: { headers: () => headers.promise } })
    const run = client.run('POST /a')
    await sleepThrough()
    headers.resolve({ authorization: 'ann' })
    expect([(await run).aborted, requests]).toEqual([true, []])
  })

  test('notices even if the app cleared localStorage after its reset', async () => {
    const { client } = openTab()
    client.setData('/me', 'ann')
    await sleepThrough((other) => (other.reset(), localStorage.clear()))
    await client.fetch('/a')
    expect(client.getData('/me')).toBeUndefined()
  })
})

test('clearing localStorage is no reset', async () => {
  const { client } = openTab()
  client.reset()
  await settle()
  client.setData('/a', 1)
  localStorage.clear()
  expect([await client.request('POST /logout'), client.getData('/a')]).toEqual(['guest', 1])
})

test('a logout and a login, while another tab is still reloading, end in the new user’s data', async () => {
  const reply = ({ headers }) => headers.get('authorization') ?? new Promise(() => {})
  const [one, other] = [openTab(), await showingUser({ reply })]
  localStorage.removeItem('token')
  one.client.reset()
  await deliverMessages()
  await pass(400)
  logIn('bob')(one.client)
  await deliverMessages()
  expect([other.shows(), other.tokens()]).toEqual(['bob', ['ann', null, 'bob']])
})

test('so does a login in the tab that is still reloading', async () => {
  const reply = ({ headers }) => headers.get('authorization') ?? new Promise(() => {})
  const [one, other] = [await showingUser({ reply }), await showingUser({ reply })]
  localStorage.removeItem('token')
  one.client.reset()
  await deliverMessages()
  logIn('bob')(other.client)
  await deliverMessages()
  expect([one.shows(), other.shows()]).toEqual(['bob', 'bob'])
})

test('three tabs that each reset on a 401 come to rest', async () => {
  const tabs = [0, 1, 2].map(() => openTab({ reply: () => new Response(null, { status: 401 }) }))
  for (const { client } of tabs) {
    client.subscribe(({ error }) => error?.name === 'HttpError' && client.reset())
    watch(client, '/me', () => {})
  }
  for (let round = 0; round < 10; round++) {
    await deliverMessages()
    await pass(50)
  }
  for (const { requests } of tabs) expect(requests.length).toBeLessThan(7)
})

test('two clients of one page that are both reset reload without a wait', async () => {
  const tabs = [await showingUser(), await showingUser()]
  localStorage.setItem('token', 'bob')
  for (const { client } of tabs) client.reset()
  await deliverMessages()
  expect(tabs.map(({ shows }) => shows())).toEqual(['bob', 'bob'])
})

describe('a reset that is not written', () => {
  test('by a tab of an earlier release, is forgotten at once and reloaded after a second', async () => {
    const tab = await showingUser()
    new BroadcastChannel('fetchwell').postMessage({ reset: { refetch: true } })
    await deliverMessages()
    expect([tab.shows(), tab.tokens()]).toEqual([undefined, ['ann']])
    localStorage.setItem('token', 'bob')
    await pass(1000)
    expect(tab.shows()).toBe('bob')
  })

  test('because localStorage is full, still reaches the other tabs', async () => {
    const [one, other] = [openTab(), await showingUser({ storage: memoryStorage() })]
    jest.spyOn(Storage.prototype, 'setItem').mockImplementation(() => {
      throw new DOMException('The quota is exceeded.', 'QuotaExceededError')
    })
    localStorage.removeItem('token')
    one.client.reset()
    await deliverMessages()
    await pass(1000)
    expect(other.tokens()).toEqual(['ann', null])
  })
})

test('a local invalidation stays in its tab', async () => {
  const [one, other] = [await showingUser(), await showingUser()]
  await one.client.invalidate('/me', { local: true })
  await deliverMessages()
  expect([one.requests.length, other.requests.length]).toEqual([2, 1])
})
