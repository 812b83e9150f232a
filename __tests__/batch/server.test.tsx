/** @jest-environment node */
import { FetchProvider, useSuspenseFetch } from 'fetchwell'
import { batch } from 'fetchwell/batch'
import { defaultClient } from 'fetchwell/core'
import { AsyncLocalStorage } from 'node:async_hooks'
import { PassThrough } from 'node:stream'
import { text } from 'node:stream/consumers'
import { Suspense, version } from 'react'
import * as server from 'react-dom/server'
import { network } from '../support/network'

const testStreaming = parseInt(version) >= 18 ? test : test.skip

testStreaming('two pages that render at once make one request each, and see only their own rows', async () => {
  const getNote = batch('notes/get', (ids, { request }) => request('/notes', { query: { id: ids } }))
  const Note = ({ id }) => <p>{useSuspenseFetch(getNote(id)).data.text}</p>

  async function renderFor(name) {
    const { client, lines } = network({}, ({ url }) =>
      new URL(url).searchParams.getAll('id').map((id) => ({ id, text: `${name} ${id}` })),
    )
    const html = new PassThrough()
    const stream = server.renderToPipeableStream(
      <FetchProvider client={client}>
        <Suspense>
          <Note id={1} />
          <Note id={2} />
        </Suspense>
      </FetchProvider>,
      { onAllReady: () => stream.pipe(html) },
    )
    return [(await text(html)).match(/\w+ \d/g), lines()]
  }

  expect(await Promise.all(['Ann', 'Bob'].map(renderFor))).toEqual([
    [['Ann 1', 'Ann 2'], ['GET /notes?id=1&id=2']],
    [['Bob 1', 'Bob 2'], ['GET /notes?id=1&id=2']],
  ])
})

test("the default client is common to a server's visitors, so each of its calls goes alone", async () => {
  const visitor = new AsyncLocalStorage()
  const getNote = batch('notes/get', (ids) => ids.map((id) => ({ id, reader: visitor.getStore() })))
  const notes = ['Ann', 'Bob'].map((name) => visitor.run(name, () => defaultClient.fetch(getNote(1)).unwrap()))
  expect(await Promise.all(notes)).toEqual([
    { id: 1, reader: 'Ann' },
    { id: 1, reader: 'Bob' },
  ])
})
