import { createClient, dehydrate, fetcher, useFetch } from 'fetchwell'
import { countAlive, heapUsed } from '../support/garbage'
import { drain, fakeTime, json, network } from '../support/network'
import { pass, show, step } from '../support/react'

const BATCH = 1000

function Row({ id }) {
  useFetch('/rows/:id', { params: { id }, name: `Row${id}`, initialData: [id], staleTime: Infinity })
  return null
}

test('100,000 keys and names stay within maxEntries, and after gcTime the heap is back', async () => {
  fakeTime()
  const client = createClient({ maxEntries: 2000 })
  const view = show(client, null)
  async function churn(from, to) {
    for (let start = from; start < to; start += BATCH) {
      const ids = Array.from({ length: BATCH }, (_, index) => start + index)
      await step(() => view.update(ids.map((id) => <Row key={id} id={id} />)))
      for (const id of ids) fetcher[`Row${id}`].abort()
    }
    await step(() => view.update(null))
    await step(() => view.update(<></>))
  }
  // The first round warms up the engine and React, and builds the index for wildcards.
  await client.invalidate('/rows/*')
  await churn(-5000, 0)
  await pass(300_000)
  const before = await heapUsed()

  await churn(0, 100_000)
  expect(dehydrate(client).entries).toHaveLength(2000)
  await pass(300_000)
  expect(dehydrate(client).entries).toHaveLength(0)
  // One small object left for each key would be over 2 MB.
  expect((await heapUsed()) - before).toBeLessThan(1_500_000)
}, 300_000)

test('a finished request leaves neither its response nor its signal reachable', async () => {
  const refs = []
  const fetch = async (_, { signal }) => {
    const response = json([1])
    refs.push(new WeakRef(signal), new WeakRef(response))
    return response
  }
  const client = createClient({ fetch })
  const Text = () => useFetch('/a').data?.[0] ?? null
  const view = show(client, <Text />)
  await step()
  expect([view.text(), refs.length, await countAlive(refs)]).toEqual(['1', 2, 0])
})

test("a server's client goes with its request, and not when its timer fires", async () => {
  async function handleRequest() {
    const { client } = network({}, () => ({ big: true }))
    return new WeakRef(await client.fetch('/a').unwrap())
  }
  const ref = await handleRequest()
  await drain()
  expect(await countAlive([ref])).toBe(0)
})
