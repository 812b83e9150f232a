// Loops are slowed down, and a person's requests are never lost to that.

import { useFetch, useRequests } from 'fetchwell'
import { z } from 'zod'
import { fakeTime, json, network } from '../support/network'
import { Boundary, pass, step, testFrom } from '../support/react'
import { click, guarded, ignoreCaughtErrors, live, Plain, refuse, served, start, Suspending } from './support'

beforeEach(fakeTime)
beforeEach(ignoreCaughtErrors)

function Throwing(options) {
  const { data, error } = useFetch('/a', options)
  if (error) throw error
  return <>{String(data ?? 'loading')}</>
}

test.each([
  ['answers', 20, (count) => count],
  ['answers slowly', 600, (count) => count],
  ['fails', 20, refuse],
])('beside a badge and a slideshow, each opening of a dialog requests a key that %s', async (_, ms, reply) => {
  let count = 0
  const { client } = served(ms, ({ line }) => (line === 'GET /a' ? reply(++count) : 'slide'))
  await start(client, <Plain />)
  const slideshow = await start(client, null)
  let dialog
  for (let slide = 1; slide <= 42; slide++) {
    await pass(700)
    await step(() => slideshow.update(<Plain key={slide} url={`/slides/${slide}`} />))
    if (slide % 5 === 0) dialog = await start(client, <Plain />)
    if (slide % 5 === 2) await step(dialog?.unmount)
  }
  expect(count).toBe(9)
})

describe('after many quick openings beside a badge', () => {
  async function hurry(reply) {
    const net = served(20, reply, { staleTime: 0 })
    await start(net.client, <Plain />)
    let dialog
    for (let time = 0; time < 3; time++) {
      await live(200)
      await step(dialog?.unmount)
      dialog = await start(net.client, <Plain />)
    }
    expect(net.requests).toHaveLength(3)
    return { ...net, dialog }
  }

  test('the last one shows the cached data, and reloads later', async () => {
    let version = 0
    const { dialog, requests } = await hurry(() => ++version)
    expect(dialog.text()).toBe('3')
    await live(60_000, 5000)
    expect([dialog.text(), requests.length]).toEqual(['4', 4])
  })

  test('the last one on a failing key is loading, and then loads', async () => {
    let reply = refuse
    const { dialog } = await hurry(() => reply())
    reply = () => json('back')
    expect(dialog.text()).toBe('loading')
    await live(1000, 250)
    expect(dialog.text()).toBe('back')
  })

  test('an invalidation goes at once, in place of the delayed request', async () => {
    const { client, requests } = await hurry(() => 'data')
    await step(() => client.invalidate())
    expect(requests).toHaveLength(4)
    await pass(60_000)
    expect(requests).toHaveLength(4)
  })

  test.each([
    ['closing it', ({ dialog }) => dialog.unmount()],
    ['an abort', ({ client }) => client.abort('/a')],
  ])('%s cancels the delayed request', async (_, end) => {
    const app = await hurry(refuse)
    await step(() => end(app))
    await pass(60_000)
    expect([app.requests.length, app.dialog.text()]).toEqual([3, expect.not.stringContaining('loading')])
  })

  test('client.fetch of a failing key waits, and gets the new answer', async () => {
    let reply = refuse
    const { client, dialog, requests } = await hurry(() => reply())
    await step(dialog.unmount)
    reply = () => json('back')
    const runs = [client.fetch('/a'), client.fetch('/a')]
    await step()
    expect(requests).toHaveLength(3)
    await pass(1000)
    expect([await Promise.all(runs), requests.length]).toMatchObject([[{ data: 'back' }, { data: 'back' }], 4])
  })

  test.each(['abort', 'reset'])('a client.fetch that waits settles on %s', async (method) => {
    const { client } = await hurry(refuse)
    const run = client.fetch('/a')
    await step(() => client[method]())
    expect((await run).aborted).toBe(true)
  })
})

test("a layout that hides its child during any request comes to rest with refetchOnMount: 'always'", async () => {
  const Layout = () => (useRequests().length ? null : <Plain />)
  const { client, requests } = served(20, () => 'data', { refetchOnMount: 'always' })
  const view = await start(client, [<Plain key="badge" />, <Layout key="layout" />])
  await live(200, 20)
  await pass(120_000)
  expect([view.text(), requests.length]).toEqual(['datadata', 3])
})

describe('one click on a boundary retries', () => {
  test.each([0, 2000])('%i ms after a failure that a header shows too', async (ms) => {
    const { client, requests } = network()
    const header = await start(client, <Plain />)
    const view = await start(client, guarded([<Throwing key="one" />, <Throwing key="two" />]), { strict: true })
    await step(() => requests[0].fail())
    await pass(ms)
    await click()
    expect([header.text(), view.text()]).toEqual(['NetworkError', 'loadingloading'])
    await step(() => requests[1].answer('a'))
    expect([header.text(), view.text(), requests.length]).toEqual(['a', 'aa', 2])
  })

  test('data that its schema refused, while a header holds that data', async () => {
    const { client, requests } = network({ staleTime: Infinity })
    await start(client, <Plain />)
    const view = await start(client, guarded(<Throwing schema={z.string()} />))
    await step(() => requests[0].answer(1))
    await click()
    await step(() => requests[1].answer('one'))
    expect(view.text()).toBe('one')
  })

  test('and shows the failure if the same error comes again', async () => {
    const error = new TypeError('offline')
    const { client } = network({ middleware: [() => Promise.reject(error)] })
    await start(client, <Plain />)
    const view = await start(client, guarded(<Throwing />))
    await click()
    expect(view.text()).toMatch(/Error$/)
  })
})

test('a panel that a page mounts for its error has that error', async () => {
  const Panel = () => <>{useFetch('/a').error.name}</>
  const Page = () => (useFetch('/a').error ? <Panel /> : null)
  const { client, requests } = network()
  const view = await start(client, <Page />)
  await step(() => requests[0].fail())
  expect(view.text()).toBe('NetworkError')
})

testFrom(18).each([1000, 3000])('a page that failed %i ms ago, after the user had left it, loads anew', async (ms) => {
  const { client, requests } = network()
  const view = await start(client, guarded(<Suspending />))
  await step(() => view.update(null))
  await step(() => requests[0].fail())
  await pass(ms)
  await step(() => view.update(guarded(<Suspending />)))
  await step(() => requests[1].answer('one'))
  expect(view.text()).toBe('one')
})

testFrom(18)('two suspended loads that fail seconds apart, behind one fallback, both show their errors', async () => {
  const { client, requests } = network()
  const parts = ['/a', '/b'].map((url) => <Boundary key={url} children={<Suspending url={url} />} />)
  const view = await start(client, guarded(parts))
  for (const index of [0, 1]) {
    await pass(3000)
    await step(() => requests[index].fail())
  }
  expect([view.text(), requests.length]).toEqual(['NetworkErrorNetworkError', 2])
})
