import { fireEvent } from '@testing-library/react'
import fc from 'fast-check'
import { createTask, infinite } from 'fetchwell'
import { json, network } from '../support/network'
import { pass, step } from '../support/react'
import { drawn, panel, root, withPanel } from './panel'
import { Reader } from './reader'

const keys = () => panel.rows().map((row) => /\/\S+/.exec(row)[0])

test('each entry shows its state, hooks and age, and goes stale by itself', async () => {
  const { client } = network({}, ({ line }) =>
    line.includes('slow') ? new Promise(() => {}) : line.includes('broken') ? json({ why: 'no' }, 404) : 1,
  )
  await withPanel(
    client,
    <>
      <Reader source="/a" staleTime={5000} />
      <Reader source="/a" staleTime={5000} />
      <Reader source="/broken" />
      <Reader source="/slow" />
    </>,
  )
  client.setData('/left', 1)
  await drawn()
  expect(panel.rows()).toEqual([
    'fresh GET /a 2 hooks 0 s',
    'failed GET /broken 1 hook –',
    'unused GET /left 0 hooks 0 s',
    'loading GET /slow 1 hook –',
  ])
  await pass(6000)
  expect(panel.rows()[0]).toMatch(/^stale GET \/a 2 hooks [56] s/)
  await panel.press('stale 1')
  expect(keys()).toEqual(['/a'])
  await panel.press('failed 1')
  await panel.pick(/broken/)
  expect(panel.detail()).toMatch(/HttpError: .*404.* why: "no"/)
})

test('search takes words in any order, and the list can be sorted', async () => {
  const { client } = network()
  await withPanel(client)
  for (const path of ['/users/10', '/todos/1', '/users/2']) {
    client.setData(path, 1)
    await drawn()
  }
  expect(keys()).toEqual(['/todos/1', '/users/2', '/users/10'])
  await panel.fill('Sort', 'age')
  expect(keys()).toEqual(['/users/2', '/todos/1', '/users/10'])
  await panel.fill('Search', '1 USERS')
  expect(keys()).toEqual(['/users/10'])
  await panel.fill('Search', '([')
  expect(panel.text()).toContain('No entry matches.')
})

test('after any writes and removals, the list is in the order of a fresh sort', async () => {
  const { client } = network()
  await withPanel(client)
  await panel.fill('Sort', 'age')
  const steps = fc.array(fc.tuple(fc.boolean(), fc.nat(9)), { minLength: 1, maxLength: 4 })
  for (const changes of fc.sample(steps, { seed: 1, numRuns: 30 })) {
    for (const [removes, id] of changes) {
      if (removes) client.remove(`/items/${id}`)
      else client.setData(`/items/${id}`, id)
    }
    await drawn()
    const sorted = client.entries().sort((a, b) => b.updatedAt - a.updatedAt || a.path.localeCompare(b.path))
    expect(keys()).toEqual(sorted.map(({ path }) => path))
  }
})

test('looking at an entry neither loads it nor keeps it', async () => {
  const { client, lines } = network({ gcTime: 1000 })
  await withPanel(client)
  client.setData('/a', 1)
  await drawn()
  await panel.pick(/\/a/)
  expect(panel.detail()).toContain('setData')
  await pass(1100)
  expect([client.entries(), lines(), panel.rows(), panel.detail()]).toEqual([[], [], [], ''])
})

test('the buttons refetch, abort, invalidate and remove that one entry', async () => {
  const { client, requests, lines } = network()
  const app = await withPanel(client, <Reader source="/a" />)
  await step(() => requests[0].answer(1))
  client.setData(infinite('/a', { getNext: () => null })(), [1])
  await drawn()
  await panel.pick(/\/a 1 hook/)
  expect(panel.isEnabled('Abort')).toBe(false)

  await panel.press('Refetch')
  expect(app.text()).toBe('loading')
  await panel.press('Abort')
  expect([requests[1].aborted, app.text()]).toEqual([true, '1'])
  await panel.press('Invalidate')
  await step(() => requests[2].answer(3))
  expect(app.text()).toBe('3')
  await panel.press('Remove')
  expect([app.text(), lines().length, client.entries().length]).toEqual(['loading', 4, 2])
})

test('an unused entry can be refetched if its request is known, and is still collected', async () => {
  const { client, lines } = network({ gcTime: 1000 }, () => 2)
  await withPanel(client)
  client.setData('/a?x=1', 1)
  client.setData(createTask('local', async () => 1)(), 1)
  await drawn()
  await panel.pick(/local/)
  expect([panel.isEnabled('Refetch'), panel.isEnabled('Hold loading')]).toEqual([false, false])
  await panel.pick(/\/a/)
  await panel.press('Refetch')
  expect([lines(), client.getData('/a?x=1')]).toEqual([['GET /a?x=1'], 2])
  await pass(1100)
  expect(client.entries()).toEqual([])
})

describe('editing', () => {
  async function withData(data) {
    const { client } = network()
    await withPanel(client)
    client.setData('/a', data)
    await drawn()
    await panel.pick(/\/a/)
    return client
  }

  test('JSON that does not parse changes nothing, and the draft outlasts a write', async () => {
    const client = await withData({ n: 1 })
    await panel.press('Edit')
    await panel.fill('data as JSON', '{"n": ')
    await panel.press('Save')
    expect([client.getData('/a'), panel.detail()]).toEqual([{ n: 1 }, expect.stringContaining('SyntaxError')])
    client.setData('/a', { n: 5 })
    await drawn()
    expect(panel.field('data as JSON').value).toBe('{"n": ')
    await panel.fill('data as JSON', '{"n": 2}')
    await panel.press('Save')
    expect(client.getData('/a')).toEqual({ n: 2 })
  })

  test('data that JSON would change is edited one value at a time, and keeps the rest', async () => {
    const data = Object.assign(JSON.parse('{"__proto__": 1}'), { at: new Date(0), id: 5n, user: { name: 'A' } })
    const client = await withData(data)
    await panel.press('Edit')
    expect(panel.detail()).toContain('Pick one of its values')
    await panel.press('name: "A"')
    await panel.fill('data.user.name as JSON', '"B"')
    await step(() => fireEvent.keyDown(panel.field('data.user.name as JSON'), { key: 'Enter' }))
    expect(Object.entries(client.getData('/a'))).toEqual([
      ['__proto__', 1],
      ['at', data.at],
      ['id', 5n],
      ['user', { name: 'B' }],
    ])
    expect(data.user.name).toBe('A')
  })

  test('an edit goes beneath a pending patch, which is then not doubled', async () => {
    const client = await withData(['a'])
    client.run('POST /a', { optimistic: (patch) => patch('/a', (list: string[]) => [...list, 'new']) })
    await drawn()
    await panel.press('Edit')
    await panel.fill('data as JSON', panel.field('data as JSON').value.replace('a', 'b'))
    await panel.press('Save')
    expect(client.getData('/a')).toEqual(['b', 'new'])
  })
})

test('any value shows as text, and a getter runs only when it is opened', async () => {
  const { client } = network()
  const read = jest.fn(() => {
    throw new Error('not today')
  })
  const { proxy, revoke } = Proxy.revocable({}, {})
  const data = Object.assign(new (class Odd {})(), {
    map: new Map([['k', 1n]]),
    blob: new Blob(['abc']),
    html: '<img src=x>',
    when: new Date(NaN),
    headers: new Headers({ authorization: 'secret' }),
    bare: Object.create(null),
    proxy,
  })
  Object.defineProperties(data, { self: { value: data, enumerable: true }, trap: { get: read, enumerable: true } })
  revoke()
  await withPanel(client)
  client.setData('/a', data)
  await drawn()
  await panel.pick(/\/a/)
  await panel.press('map: Map(1)')
  await panel.press('headers: Headers')
  expect(panel.detail()).toContain(
    'Odd map: Map(1) "k": 1n blob: Blob(3 bytes) html: "<img src=x>" when: Date(invalid) headers: Headers ' +
      'authorization: (hidden) bare: {} proxy: (cannot be read) self: (circular) trap: (getter)',
  )
  expect([root().querySelector('img'), read.mock.calls]).toEqual([null, []])
  await panel.press('trap: (getter)')
  expect(panel.detail()).toContain('threw: Error: not today')
})

test('with thousands of entries only some rows are drawn, and the last can be reached', async () => {
  const { client } = network({ maxEntries: Infinity })
  for (let id = 0; id < 3000; id++) client.setData(`/items/${id}`, id)
  await withPanel(client)
  expect(panel.rows().length).toBeLessThan(40)
  await step(() => fireEvent.keyDown(root().querySelector('[role=listbox]'), { key: 'End' }))
  expect(keys().at(-1)).toBe('/items/2999')
  client.setData('/items/2999', 'changed')
  await drawn()
  expect(panel.detail()).toContain('"changed"')
})

test('Log hands the console the data itself', async () => {
  const { client } = network()
  const log = jest.spyOn(console, 'log').mockImplementation(() => {})
  await withPanel(client)
  client.setData('/a', new Map([[1, 2n]]))
  await drawn()
  await panel.pick(/\/a/)
  await panel.press('Log')
  expect(log.mock.calls).toEqual([['GET /a', new Map([[1, 2n]])]])
})
