import { render } from '@testing-library/react'
import { dehydrate, FetchProvider, Hydrate, hydrate, useFetch } from 'fetchwell'
import { lazy, Suspense } from 'react'
import { deferred, fakeTime, json, network } from '../support/network'
import { mount, pass, show, step, testFrom } from '../support/react'

function Text() {
  const { loading, data } = useFetch('/me')
  return <p>{loading ? 'loading' : data}</p>
}

/** What a server would hand over, after a trip through JSON. */
function stateOf(data) {
  const { client } = network()
  client.setData('/me', data)
  return JSON.parse(JSON.stringify(dehydrate(client)))
}

async function hydratePage(client, html, ui) {
  const container = document.body.appendChild(document.createElement('div'))
  container.innerHTML = html
  await step(() => render(<FetchProvider client={client}>{ui}</FetchProvider>, { container, hydrate: true }))
  return container
}

beforeEach(fakeTime)

test("a page hydrates with no request and no warning, whatever the server's clock said", async () => {
  const state = stateOf('Ada')
  await pass(86_400_000)
  const { client, requests } = network()
  const page = await hydratePage(
    client,
    '<p>Ada</p>',
    <Hydrate state={state}>
      <Text />
    </Hydrate>,
  )
  expect([page.textContent, requests]).toEqual(['Ada', []])
})

testFrom(18)('a page that the server left loading hydrates, though the cache has data', async () => {
  const { client } = network()
  client.setData('/me', 'stored')
  expect((await hydratePage(client, '<p>loading</p>', <Text />)).textContent).toBe('stored')
})

testFrom(18)('a change to the cache before a streamed part hydrates makes no mismatch', async () => {
  const { client } = network()
  const code = deferred()
  const Late = lazy(() => code.promise)
  const page = await hydratePage(
    client,
    '<!--$--><p>Ada</p><!--/$-->',
    <Hydrate state={stateOf('Ada')}>
      <Suspense fallback="…">
        <Late />
      </Suspense>
    </Hydrate>,
  )
  const paragraph = page.querySelector('p')
  await step(() => client.setData('/me', 'Grace'))
  await step(() => code.resolve({ default: Text }))
  expect(page.textContent).toBe('Grace')
  expect(page.querySelector('p')).toBe(paragraph)
})

test('a later state reaches hooks that are mounted, and an earlier one does not', async () => {
  const first = stateOf('first')
  await pass(1)
  const second = stateOf('second')
  await pass(1)
  const third = stateOf('third')
  const { client } = network()
  const tree = (state) => (
    <>
      <Text />
      <Hydrate state={state} />
    </>
  )
  const view = show(client, tree(second), { strict: true })
  const texts = []
  for (const state of [second, first, third]) {
    await step(() => view.update(tree(state)))
    texts.push(view.text())
  }
  expect(texts).toEqual(['second', 'second', 'third'])
})

test('a state applies once, even after a reset', () => {
  const { client } = network()
  const state = stateOf('Ada')
  hydrate(client, state)
  client.setData('/me', 'edited')
  hydrate(client, structuredClone(state))
  expect(client.getData('/me')).toBe('edited')
  client.reset()
  hydrate(client, state)
  expect(client.getData('/me')).toBeUndefined()
})

test('a state does not replace a pending patch', () => {
  const { client } = network()
  client.setData('/me', 'old')
  client.run('PUT /me', { optimistic: (patch) => patch('/me', (name) => `${name}!`) })
  hydrate(client, stateOf('server'))
  expect(client.getData('/me')).toBe('old!')
})

test('an invalidation is not lost to a state that comes during its reload', async () => {
  const { client, requests } = network()
  client.setData('/me', 'old')
  const view = show(client, <Text />)
  await step(() => client.invalidate())
  await step(() => hydrate(client, stateOf('old')))
  for (const index of [0, 1]) await step(() => requests[index].answer('new'))
  expect(view.text()).toBe('new')
})

test("dehydrate in a browser whose clock is ahead does not keep the server's state out", async () => {
  const state = stateOf('server')
  await pass(3_600_000)
  const { client } = network()
  client.setData('/me', 'browser')
  dehydrate(client)
  hydrate(client, state)
  expect(client.getData('/me')).toBe('server')
})

test('stale shows the data and reloads it', async () => {
  const { client, requests } = network({ staleTime: Infinity })
  hydrate(client, stateOf('built'), { stale: true })
  expect(mount(client, () => useFetch('/me')).last).toMatchObject({ data: 'built', loading: false, fetching: true })
  expect(requests).toHaveLength(1)
})

test('only successes, filtered entries and named headers are dehydrated', async () => {
  const headers = { 'x-total-count': '9', 'x-secret': 'hush' }
  const from = network({}, ({ line }) => json(line, line.endsWith('bad') ? 500 : 200, headers)).client
  await Promise.all(['/me', '/bad', '/private'].map((url) => from.fetch(url)))
  from.setData('/date', new Date())
  const state = dehydrate(from, { filter: ({ path }) => path !== '/private', headers: ['x-total-count'] })
  expect(state.entries.map(({ key }) => key)).toEqual(['GET /me'])
  const { client } = network()
  hydrate(client, state)
  expect([...(await client.fetch('/me')).meta.headers]).toEqual([['x-total-count', '9']])
})

test.each([
  ['a symbol key', { [Symbol('key')]: 1 }],
  ['a further property on an array', /a/.exec('a')],
  ['a hole', Object.assign(Array(1), { extra: 1 })],
  ['a hidden toJSON', Object.defineProperty({}, 'toJSON', { value: () => 1 })],
])('data with %s is left out, not changed', (_, data) => expect(stateOf([data]).entries).toEqual([]))

const pagesThatAreNoList = { format: 1, id: 'x', entries: [{ key: 'GET /a pages', at: 1, data: {} }] }

test.each([{}, 'text', pagesThatAreNoList, { format: 2, id: 'x', entries: [] }, { format: 1, id: 'x', entries: [{}] }])(
  '%p is no state',
  (state) => expect(() => hydrate(network().client, state)).toThrow(/needs a state from dehydrate/),
)
