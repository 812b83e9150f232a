import { fireEvent, screen } from '@testing-library/react'
import { useFetch, useSuspenseFetch } from 'fetchwell'
import * as React from 'react'
import { z } from 'zod'
import { takeLogs } from '../support/logs'
import { deferred, fakeTime, network } from '../support/network'
import { Boundary, mount, pass, show, step, testFrom } from '../support/react'

const test = testFrom(18)

function Text({ url = '/a', ...options }) {
  const { data, status, error } = useSuspenseFetch(url, options)
  return <>{error ? `${data} ${error.name}` : (data ?? status)}</>
}

const guarded = (ui) => (
  <Boundary>
    <React.Suspense fallback="…">{ui}</React.Suspense>
  </Boundary>
)

/** Shows a tree inside an async `act`, as React asks of one that suspends. */
async function start(client, ui, options?) {
  let view
  await step(() => (view = show(client, guarded(ui), options)))
  return view
}

const retry = () => step(() => fireEvent.click(screen.getByRole('button')))

beforeEach(fakeTime)

test('a first load suspends, with one request under StrictMode and staleTime: 0', async () => {
  const { client, requests } = network({ staleTime: 0 })
  const view = await start(client, <Text />, { strict: true })
  expect(view.text()).toBe('…')
  await step(() => requests[0].answer('one'))
  expect([view.text(), requests.length]).toEqual(['one', 1])
})

test('it can skip', async () => {
  expect((await start(network().client, <Text url={null} />)).text()).toBe('idle')
})

test('a transition keeps the old screen', async () => {
  const { client, requests } = network()
  client.setData('/a', 'one')
  function Pages() {
    const [url, setUrl] = React.useState('/a')
    return (
      <button onClick={() => React.startTransition(() => setUrl('/b'))}>
        <Text url={url} />
      </button>
    )
  }
  const view = await start(client, <Pages />)
  await retry()
  await step(() => client.setData('/a', 'still live'))
  expect(view.text()).toBe('still live')
  await step(() => requests[0].answer('two'))
  expect([view.text(), requests.length]).toEqual(['two', 1])
})

test('a first failure goes to the boundary, is thrown again for 1 s, and is then requested anew', async () => {
  const { client, requests } = network()
  const view = await start(client, <Text />)
  await step(() => requests[0].answer({}, 500))
  await retry()
  expect([view.text(), requests.length]).toEqual(['HttpError', 1])
  await pass(1000)
  await retry()
  await step(() => requests[1].answer({}, 500))
  await step(() => client.invalidate('/a'))
  await retry()
  await step(() => requests[2].answer('one'))
  expect(view.text()).toBe('one')
  expect(takeLogs()).not.toEqual([])
})

test('a later failure keeps the data on screen', async () => {
  const { client, requests } = network()
  client.setData('/a', 'one')
  const view = await start(client, <Text />)
  await step(() => client.invalidate())
  await step(() => requests[0].fail())
  expect(view.text()).toBe('one NetworkError')
})

test.each([{ url: '/a/:id' }, { select: (data) => data.user.name }])('%p goes to the boundary', async (props) => {
  const view = await start(network({}, () => ({})).client, <Text {...props} />)
  await step()
  expect(view.text()).toBe('UsageError')
  takeLogs()
})

test('a load whose component never commits runs to its end, and is collected after 5 min', async () => {
  const { client, requests } = network({ gcTime: 0 })
  const view = await start(client, <Text />)
  await step(view.unmount)
  await step(() => requests[0].answer('one'))
  await pass(299_999)
  expect(client.getData('/a')).toBe('one')
  await pass(1)
  expect(client.getData('/a')).toBeUndefined()
})

test('a component that takes longer than gcTime to commit makes no loop', async () => {
  const { client, requests } = network({ gcTime: 10, staleTime: Infinity }, () => 'one')
  const slow = deferred()
  let isReady = false
  function Slow() {
    const { data } = useSuspenseFetch('/a')
    if (!isReady) throw slow.promise
    return <>{data}</>
  }
  const view = await start(client, <Slow />)
  await pass(60_000)
  await step(() => slow.resolve((isReady = true)))
  expect([view.text(), requests.length]).toEqual(['one', 1])
})

test('a key that differs on every suspended render stops with a UsageError', async () => {
  let count = 0
  const { client, requests } = network({}, () => 'one')
  const Random = () => <Text url={`/a/${count++}`} />
  const view = await start(client, <Random />)
  for (let round = 0; round < 60; round++) await pass(10)
  expect(view.text()).toBe('UsageError')
  expect(requests.length).toBeLessThan(80)
  takeLogs()
})

test("after a reset it suspends again, and never shows the old user's data", async () => {
  const { client, requests } = network()
  client.setData('/a', 'old')
  const view = await start(client, <Text />)
  await step(() => client.reset())
  expect(screen.getByText('…')).toBeTruthy()
  await step(() => requests[0].answer('new'))
  expect([view.text(), requests.length]).toEqual(['new', 1])
})

test.each(['its own', 'a shared'])('thirty rows that suspend together, each in %s boundary, all load', async (kind) => {
  const rows = Array.from({ length: 30 }, (_, id) => {
    const row = <Text key={id} url={`/a/${id}`} />
    return kind === 'its own' ? <React.Suspense key={id}>{row}</React.Suspense> : row
  })
  const view = await start(network({}, () => 'x').client, rows)
  await step()
  expect(view.text()).toBe('x'.repeat(30))
})

const slowly = ({ line }) => new Promise((resolve) => setTimeout(resolve, 100, line))

test.each([false, true])('a new key in each render of the hook itself stops too, with strict: %p', async (strict) => {
  let count = 0
  const { client, requests } = network({}, slowly)
  const Random = () => <>{useSuspenseFetch('/a', { query: { now: count++ } }).data}</>
  const view = await start(client, <Random />, { strict })
  for (let round = 0; round < 30; round++) await pass(100)
  const sent = requests.length
  await pass(5000)
  expect([view.text(), requests.length]).toEqual(['UsageError', sent])
  takeLogs()
})

test('typing faster than the answers come is no loop', async () => {
  const { client } = network({}, slowly)
  const view = await start(client, <Text url="/0" />)
  for (let key = 1; key <= 60; key++) {
    await step(() => view.update(guarded(<Text url={`/${key}`} />)))
    await pass(70)
  }
  await pass(1000)
  expect(view.text()).toBe('GET /60')
})

test('debounce holds back the keys that do not hold', async () => {
  const { client, lines } = network({ debounce: 300 }, ({ line }) => line)
  const view = await start(client, <Text url="/a" />)
  for (const url of ['/ab', '/abc']) {
    await step(() => view.update(guarded(<Text url={url} />)))
    await pass(200)
  }
  await pass(100)
  await pass(1000)
  expect([view.text(), lines()]).toEqual(['GET /abc', ['GET /a', 'GET /abc']])
})

test('deps that change with the key make one request', async () => {
  const { client, lines } = network({}, ({ line }) => line)
  const view = await start(client, <Text url="/1" deps={[1]} />)
  await step(() => view.update(guarded(<Text url="/2" deps={[2]} />)))
  await step()
  expect([view.text(), lines()]).toEqual(['GET /2', ['GET /1', 'GET /2']])
})

test.each(['a wait', 'an invalidation'])('data that fails its schema is requested anew after %s', async (cause) => {
  const { client, requests } = network()
  const view = await start(client, <Text schema={z.string()} />)
  await step(() => requests[0].answer(1))
  await retry()
  expect([view.text(), requests.length]).toEqual(['ValidationError', 1])
  await (cause === 'a wait' ? pass(1000) : step(() => client.invalidate()))
  await retry()
  await step(() => requests[1].answer('one'))
  expect(view.text()).toBe('one')
  takeLogs()
})

test('an old failure that a plain hook still shows is requested anew', async () => {
  const { client, requests } = network()
  mount(client, () => useFetch('/a'))
  await step(() => requests[0].fail())
  await pass(1000)
  const view = await start(client, <Text />)
  await step(() => requests[1].answer('one'))
  expect(view.text()).toBe('one')
})

test('a later failure stays out of the boundary when select gives undefined', async () => {
  const { client, requests } = network()
  client.setData('/a', [])
  const view = await start(client, <Text select={([first]) => first} />)
  await step(() => client.invalidate())
  await step(() => requests[0].fail())
  expect(view.text()).toBe('undefined NetworkError')
})

test('a reset with refetch: false goes to the boundary, and requests nothing', async () => {
  const { client, requests } = network()
  client.setData('/a', 'old')
  const view = await start(client, <Text />)
  await step(() => client.reset({ refetch: false }))
  await pass(5000)
  expect([view.text(), requests]).toEqual(['AbortError', []])
  takeLogs()
})
