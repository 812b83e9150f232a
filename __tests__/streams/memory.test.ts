/** @jest-environment node */
import { createClient } from 'fetchwell/core'
import { stream } from 'fetchwell/streams'
import { heapUsed } from '../support/garbage'
import { until } from '../support/server'
import { event, follow, stubFetch } from './support'

test('a live stream with a reduce holds no more memory after a million events than after ten thousand', async () => {
  const { fetch, calls } = stubFetch()
  const count = stream('/feed', { live: true, initial: 0, reduce: (sum) => sum + 1 })
  const seen = follow(createClient({ fetch }), count)
  const heapAt = async (total) => {
    for (let sent = seen.last.data ?? 0; sent < total; sent += 1000)
      calls.at(-1).write(event({ text: 'x'.repeat(20) }, sent).repeat(1000))
    await until(() => seen.last.data === total)
    return heapUsed()
  }
  const before = await heapAt(10_000)
  // Keeping as little as a pointer for each would take 8 MB.
  expect((await heapAt(1_000_000)) - before).toBeLessThan(2_000_000)
})
