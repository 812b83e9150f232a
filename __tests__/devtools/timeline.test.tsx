import { createTask, fetcher } from 'fetchwell'
import { entity } from 'fetchwell/entities'
import { json, network } from '../support/network'
import { pass, step } from '../support/react'
import { drawn, panel, root, withPanel } from './panel'
import { Reader } from './reader'

/** Oldest first, without the times. */
async function timeline() {
  await drawn()
  await panel.open('Timeline')
  return panel
    .rows()
    .map((row) => row.replace(/ [\d.]+ m?s [\d:]+$/, ''))
    .reverse()
}

test('each request has its reason, from while the panel was closed too', async () => {
  const { client } = network({ staleTime: 0 }, () => 1)
  const reader = (options) => <Reader source="/a" name="A" refetchOnFocus {...options} />
  const app = await withPanel(client, reader({ deps: [1] }), { initiallyOpen: false })
  await app.update(reader({ deps: [2] }))
  await step(() => window.dispatchEvent(new Event('focus')))
  await step(() => window.dispatchEvent(new Event('online')))
  await step(() => fetcher.A.refetch())
  await step(() => client.invalidate('/a'))
  await step(() => client.run('POST /a', { invalidates: '/a' }))
  await app.update(reader({ deps: [2], poll: 1000 }))
  await pass(1000)
  await step(() => client.fetch('/b'))
  await panel.press(/Open/)
  expect(await timeline()).toEqual([
    '200 GET /a mount',
    '200 GET /a deps changed',
    '200 GET /a focus',
    '200 GET /a reconnect',
    '200 GET /a refetch',
    '200 GET /a invalidate',
    '200 POST /a update',
    '200 GET /a invalidated by POST /a',
    '200 GET /a poll',
    '200 GET /b client.fetch',
  ])
  await panel.pick(/invalidated by/)
  await panel.press('POST /a')
  expect(panel.detail()).toMatch(/^200 POST \/a .* Set off 1 read 200 GET \/a/)
})

test('each abort says why', async () => {
  const { client } = network()
  const app = await withPanel(client, <Reader source="/a" name="A" />)
  await step(() => fetcher.A.refetch())
  await step(() => client.abort('/a', 'enough'))
  await step(() => fetcher.A.refetch())
  await step(() => client.remove('/a'))
  await app.update(null)
  await step(() => client.run('POST /a').abort())
  await step(() => client.fetch('/b').abort())
  await step(() => client.fetch(createTask('t', async () => 1, { condition: () => false })()))
  expect((await timeline()).map((row) => row.split(' · ')[1])).toEqual([
    'Replaced by a newer request',
    'Aborted by the app: enough',
    'Its entry was removed',
    'Its last hook left',
    'Aborted by the app',
    'Aborted by the app',
    'Its condition returned false',
  ])
})

test('attempts, their errors and the duration are shown', async () => {
  const { client, requests } = network({ retry: () => 1000 }, () => (requests.length < 3 ? json(null, 503) : 1))
  await withPanel(client, <Reader source="/a" />)
  await pass(2000)
  expect(await timeline()).toEqual(['200 GET /a mount · 3 attempts'])
  await panel.pick(/\/a/)
  expect(panel.detail()).toMatch(/Duration 2\.0 s Attempts 3 .* 1\. HttpError: .*503.* 2\. HttpError/)
})

test('an answer that a write kept out says so', async () => {
  const { client, requests } = network()
  await withPanel(client, <Reader source="/a" />)
  await step(() => client.setData('/a', 'mine'))
  await step(() => requests[0].answer('theirs'))
  expect((await timeline())[0]).toContain('not used, as newer data had been written')
})

test('the history is bounded', async () => {
  const { client } = network()
  await withPanel(client, null, { initiallyOpen: false })
  const task = createTask('t', async (id: number) => id)
  await step(() => Array.from({ length: 1200 }, (_, id) => client.fetch(task(id))))
  await panel.press(/Open/)
  await panel.open('Timeline')
  expect([root().querySelector('[role=option]').getAttribute('aria-setsize'), panel.rows()[0]]).toEqual([
    '500',
    expect.stringContaining('1199'),
  ])
})

test('a reset leaves nothing of the last user, not even what ends afterwards', async () => {
  const { client, requests } = network()
  await withPanel(client)
  client.setData('/users/ann', { name: 'ann' })
  client.fetch('/users/ann/posts')
  client.run('POST /users/ann')
  await drawn()
  await panel.pick(/ann 0/)
  await panel.press('Edit')
  await panel.press('Hold loading')
  await step(() => client.reset())
  await step(() => requests.forEach(({ answer }) => answer(1)))
  await drawn()
  expect(root().innerHTML).not.toMatch(/\bann\b/)
  expect(await timeline()).toEqual([])
  await step(() => client.fetch('/next'))
  expect(await timeline()).toEqual(['loading GET /next client.fetch'])
})

test('bodies, header values and the argument of an update appear nowhere', async () => {
  const { client } = network({ headers: { authorization: 'secret' } }, () => json(1, 200, { 'x-token': 'secret' }))
  await withPanel(client, <Reader source="POST /search" body={{ q: 'secret' }} headers={{ 'x-key': 'secret' }} />)
  await step(() => client.run('POST /login', { body: { password: 'secret' }, headers: { 'x-key': 'secret' } }))
  await step(() => client.run(createTask('login', async (_: string) => 1)('secret')))
  await drawn()
  for (const [tab, rows] of Object.entries({
    Entries: [/search/],
    Timeline: [/search/, /POST \/login/, /done login/],
  })) {
    await panel.open(tab)
    for (const row of rows) {
      await panel.pick(row)
      expect(root().innerHTML).not.toContain('secret')
    }
  }
})

describe('pending patches', () => {
  test('each difference is under its update, with the confirmed data beside the shown', async () => {
    const { client, requests } = network()
    await withPanel(client)
    client.setData('/todos', [{ title: 'a' }])
    client.run('PATCH /todos/1', { optimistic: (patch) => patch('/todos', () => [{ title: 'b' }]) })
    client.run('POST /todos', { optimistic: (patch) => patch('/todos', (list: object[]) => [{ title: 'c' }, ...list]) })
    await panel.open('Patches')
    expect(panel.detail()).toBe(
      'Pending patches pending PATCH /todos/1 data[0].title "a" → "b" pending POST /todos data[0] added { title: "c" } ' +
        'Confirmed Array(1) 0: {…} title: "a" Shown Array(2) 0: {…} title: "c" 1: { title: "b" }',
    )
    await step(() => requests[1].answer(1))
    await drawn()
    expect(panel.detail()).toMatch(/pending PATCH .* confirmed POST .* Confirmed Array\(2\)/)
    await step(() => requests[0].answer(1))
    await drawn()
    expect(panel.rows()).toEqual([])
  })

  test('an entity lists the entries that show it, and they show its patch', async () => {
    const user = entity('users')
    const post = entity('posts', { relations: { author: user } })
    const author = { id: 1, name: 'Ann' }
    const { client } = network({}, ({ line }) =>
      line.startsWith('PUT') ? new Promise(() => {}) : line.includes('posts') ? [{ id: 7, author }] : author,
    )
    const app = await withPanel(client)
    expect(panel.tabs()).toEqual(['Entries', 'Timeline', 'Patches'])
    await app.update([
      <Reader key={1} source="/me" normalize={user} />,
      <Reader key={2} source="/posts" normalize={post} />,
    ])
    await step(() =>
      client.run('PUT /me', { optimistic: (patch) => patch(user.byId(1), (old) => ({ ...old, name: 'Bo' })) }),
    )
    await panel.open('Entities')
    await panel.pick(/^users 1/)
    expect(panel.detail()).toMatch(/Shown by 2 entries fresh GET \/me fresh GET \/posts .* data.name "Ann" → "Bo"/)
    await panel.press('GET /me')
    expect(panel.detail()).toMatch(/PUT \/me on users 1 .* Confirmed .*"Ann".* Shown .*"Bo"/)
  })
})
