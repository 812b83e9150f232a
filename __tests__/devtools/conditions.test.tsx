import { createTask, setAppState, useSuspenseFetch } from 'fetchwell'
import { Devtools } from 'fetchwell/devtools/production'
import { entity } from 'fetchwell/entities'
import { Suspense } from 'react'
import { fakeTime, json, network } from '../support/network'
import { pass, show, step, testFrom } from '../support/react'
import { drawn, panel, withPanel } from './panel'
import { Reader } from './reader'

afterEach(() => setAppState({ online: undefined }))

async function closedButton() {
  await panel.press(/Close/)
  const text = panel.text()
  await panel.press(/Open/)
  return text
}

test('latency delays each request, and one that is aborted meanwhile is never sent', async () => {
  const { client, lines } = network({}, () => 1)
  await withPanel(client)
  await panel.fill('Latency', '1000')
  client.fetch('/a')
  client.request('/plain')
  const run = client.fetch('/b')
  await pass(900)
  await step(() => run.abort())
  expect(lines()).toEqual([])
  await pass(100)
  expect(lines()).toEqual(['GET /a', 'GET /plain'])
  expect(await closedButton()).toBe('+1.0 s latency')
})

test('offline fails reads, updates and the requests of tasks, and going online reloads', async () => {
  const { client, lines } = network({}, () => 1)
  const app = await withPanel(client)
  await panel.press('Offline')
  await app.update(<Reader source="/a" />)
  const task = createTask('t', (_, { request }) => request('/t'))
  const outcomes = await Promise.all([client.run('POST /a'), client.fetch(task())])
  expect([app.text(), ...outcomes.map(({ error }) => error.name)]).toEqual(Array(3).fill('NetworkError'))
  expect([lines(), await closedButton()]).toEqual([[], 'Offline'])
  await panel.press('Offline')
  expect([app.text(), lines(), await closedButton()]).toEqual(['1', ['GET /a'], ''])
})

test('a fetch that the app configures meanwhile is under the conditions too, and stays afterwards', async () => {
  const { client } = network()
  const other = network({}, () => 'other')
  const app = await withPanel(client)
  await panel.press('Offline')
  client.configure({ fetch: other.fetch })
  client.configure({ baseURL: 'http://localhost/v2' })
  await expect(client.request('/a')).rejects.toThrow('offline')
  await app.removePanel()
  expect([await client.request('/a'), other.lines()]).toEqual(['other', ['GET /v2/a']])
})

test('unmounting sends what was delayed, and releases what was held', async () => {
  const { client, lines } = network({}, () => 1)
  const app = await withPanel(client, <Reader source="/a" />)
  await panel.pick(/\/a/)
  await panel.press('Hold loading')
  await panel.fill('Latency', '10000')
  client.run('POST /b')
  await app.removePanel()
  expect([app.text(), lines().sort()]).toEqual(['1', ['GET /a', 'GET /a', 'POST /b']])
})

test('an app that has said it is offline still is when the condition ends', async () => {
  const { client, lines } = network({ staleTime: 0 }, () => 1)
  await withPanel(client, <Reader source="/a" />)
  setAppState({ online: false })
  await panel.press('Offline')
  await panel.press('Offline')
  expect(lines()).toHaveLength(1)
})

describe.each([
  ['Hold loading', 'loading'],
  ['Hold error', 'HttpError'],
])('%s', (name, shown) => {
  test('lasts through invalidation, polls and remounts, sends nothing, and gives the data back', async () => {
    const { client, requests } = network()
    const reader = <Reader source="/a" poll={1000} normalize={entity('items')} />
    const app = await withPanel(client, reader)
    await step(() => requests[0].answer({ id: 1 }))
    await panel.pick(/\/a/)
    await panel.press(name)
    expect(app.text()).toBe(shown)
    await step(() => void client.invalidate())
    await pass(3000)
    await app.update(null)
    await app.update(reader)
    expect([app.text(), requests.length, await closedButton()]).toEqual([shown, 1, '1 held'])

    await panel.press('Release')
    expect(app.text()).toBe('{"id":1}')
    await step(() => requests[1].answer({ id: 2 }))
    expect(app.text()).toBe('{"id":2}')
  })

  test('can be switched quickly, during a request and after a failure', async () => {
    const { client, requests } = network()
    const app = await withPanel(client, <Reader source="/a" />)
    await panel.pick(/\/a/)
    await step(() => Array.from({ length: 8 }, () => panel.button(name).click()))
    await step(() => requests.at(-1).answer(null, 404))
    await panel.press(name)
    expect(app.text()).toBe(shown)
    await panel.press(name)
    await step(() => requests.at(-1).answer(1))
    expect(app.text()).toBe('1')
  })

  test('keeps data that only the cache has', async () => {
    const { client, lines } = network({}, () => json(null, 404))
    await withPanel(client)
    client.setData('/draft', 'mine')
    await drawn()
    await panel.pick(/draft/)
    await panel.press(name)
    await panel.press('Release')
    expect([client.entries(), lines()]).toMatchObject([[{ data: 'mine', fetching: false, error: undefined }], []])
  })
})

testFrom(18)('a held entry shows its Suspense fallback, and a panel inside the boundary stays', async () => {
  fakeTime()
  const { client } = network({}, () => 'data')
  const Suspending = () => <p>{useSuspenseFetch<string>('/a').data}</p>
  const app = show(
    client,
    <Suspense fallback="fallback">
      <Suspending />
      <Devtools initiallyOpen />
    </Suspense>,
  )
  await pass(1000)
  await panel.pick(/\/a/)
  await panel.press('Hold loading')
  await pass(1000)
  expect(app.text()).toContain('fallback')
  await panel.press('Release')
  await pass(1000)
  expect(app.text()).toBe('data')
})
