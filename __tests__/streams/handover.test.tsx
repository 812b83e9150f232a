import { dehydrate, hydrate, useFetch } from 'fetchwell'
import { stream } from 'fetchwell/streams'
import { network } from '../support/network'
import { mount, step } from '../support/react'

const prices = stream('/prices', { live: true })

/** A connection that gives one event and stays open. */
const sending = (event) => () =>
  new Response(new ReadableStream({ start: (body) => body.enqueue(new TextEncoder().encode(`data: ${event}\n\n`)) }), {
    headers: { 'content-type': 'text/event-stream' },
  })

test.each(['before', 'after'])(
  'a live stream that a server did not await connects in a page that mounts %s its first event',
  async (when) => {
    const server = network({}, sending(1))
    const page = network({}, sending(2))
    void server.client.fetch(prices)
    hydrate(page.client, dehydrate(server.client, { pending: true }))
    if (when === 'after') await step()
    const hook = mount(page.client, () => useFetch(prices))
    await step()

    expect(page.lines()).toEqual(['GET /prices'])
    expect(hook.last).toMatchObject({ data: [2], fetching: true })
  },
)
