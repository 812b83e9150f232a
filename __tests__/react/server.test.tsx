/** @jest-environment node */
import { configure, defaultClient, dehydrate, FetchProvider, Hydrate, hydrate } from 'fetchwell'
import { useFetch, useFetchAll, useInfiniteFetch, useSuspenseFetch, useUpdate } from 'fetchwell'
import { PassThrough } from 'node:stream'
import { text } from 'node:stream/consumers'
import { Suspense, version } from 'react'
import * as server from 'react-dom/server'
import { drain, network } from '../support/network'

const testStreaming = version.startsWith('17.') ? test.skip : test

function Text() {
  const { loading, data } = useFetch('/me')
  return <p>{loading ? 'loading' : data}</p>
}

function Waiting() {
  return <p>{useSuspenseFetch('/me').data}</p>
}

const html = (client, ui) => server.renderToStaticMarkup(<FetchProvider client={client}>{ui}</FetchProvider>)

function stream(client, ui) {
  const out = new PassThrough()
  const tree = <FetchProvider client={client}>{ui}</FetchProvider>
  const { pipe } = server.renderToPipeableStream(tree, { onAllReady: () => pipe(out) })
  return text(out)
}

test('hooks request nothing, and show what was prefetched', async () => {
  const { client, requests } = network({}, () => 'Ada')
  function Others() {
    const results = [useFetchAll(['/a']), useInfiniteFetch('/b', { getNext: () => null }), useUpdate('/c')[1]]
    return <>{results.map(({ status }) => status).join()}</>
  }
  expect([html(client, <Text />), html(client, <Others />)]).toEqual(['<p>loading</p>', 'loading,loading,idle'])
  await drain()
  expect(requests).toHaveLength(0)
  await client.fetch('/me')
  expect(html(client, <Text />)).toBe('<p>Ada</p>')
})

test('a state from one client renders through another', async () => {
  const { client } = network({}, () => 'Ada')
  await client.fetch('/me')
  const page = (
    <Hydrate state={dehydrate(client)}>
      <Text />
    </Hydrate>
  )
  expect(html(network().client, page)).toBe('<p>Ada</p>')
})

testStreaming("two renders at once never see each other's data", async () => {
  const visitors = [network(), network()]
  const pages = visitors.map(({ client }) =>
    stream(
      client,
      <main>
        <Suspense fallback="…">
          <Waiting />
        </Suspense>
      </main>,
    ),
  )
  await drain()
  visitors[1].requests[0].answer('Grace')
  visitors[0].requests[0].answer('Ada')
  const names = (await Promise.all(pages)).map((page) => page.match(/Ada|Grace/g))
  expect(names).toEqual([['Ada'], ['Grace']])
})

test('defaultClient caches and shares nothing', async () => {
  const { fetch, requests } = network()
  configure({ fetch, baseURL: 'http://localhost' })
  const runs = [defaultClient.fetch('/me'), defaultClient.fetch('/me')]
  requests[0].answer('Ada')
  requests[1].answer('Grace')
  expect(await Promise.all(runs)).toMatchObject([{ data: 'Ada' }, { data: 'Grace' }])
  expect(defaultClient.getData('/me')).toBeUndefined()
  expect(server.renderToStaticMarkup(<Text />)).toBe('<p>loading</p>')
})

test.each([
  ['setData', () => defaultClient.setData('/me', 1)],
  ['dehydrate', () => dehydrate(defaultClient)],
  ['hydrate', () => hydrate(defaultClient, dehydrate(network().client))],
  ['useSuspenseFetch', () => server.renderToStaticMarkup(<Waiting />)],
])('%s on defaultClient says to create a client per request', (name, use) => {
  expect(use).toThrow(new RegExp(`^${name} .* client per request`))
})
