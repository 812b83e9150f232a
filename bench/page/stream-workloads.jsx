// Server-sent events, from their bytes to the screen.

import { expect } from './measure.mjs'
import { nextTask } from './server.mjs'
import { createStage } from './stage.jsx'

const EVENTS = 20_000
const PER_CHUNK = 100
const WORD = 'word '

function chunkFrom(first) {
  const events = Array.from({ length: PER_CHUNK }, (_, index) => ({ id: first + index, text: WORD }))
  return new TextEncoder().encode(events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join(''))
}

/** Replaces `fetch` with one whose body is what `next` gives, each chunk in a task of its own. */
function stubStream(next) {
  const server = { requests: 0 }
  async function pull(controller) {
    await nextTask()
    const chunk = await next()
    if (chunk) controller.enqueue(chunk)
    else controller.close()
  }
  window.fetch = async () => {
    server.requests++
    return new Response(new ReadableStream({ pull }), { headers: { 'content-type': 'text/event-stream' } })
  }
  return server
}

/** The time until the last event is shown. Only a count is shown, so that React's own growth is not measured. */
const untilLast =
  (size, useCount) =>
  async (library, { time, warmUp }) => {
    const count = warmUp ? 2000 : size
    const chunks = Array.from({ length: count / PER_CHUNK }, (_, index) => chunkFrom(index * PER_CHUNK)).values()
    const server = stubStream(() => chunks.next().value)
    const cache = library.create()
    const stage = createStage(cache.Provider)
    const Count = () => <p>{useCount(cache) || 0}</p>
    const ms = await time(() => {
      stage.render(<Count />)
      return stage.allShown(1, () => String(count))
    })
    stage.close()
    expect('requests', server.requests, 1)
    return { ms }
  }

const textCount = (cache) => cache.useText()?.length / WORD.length
const listCount = (cache) => cache.useList()?.length

export const streamText = untilLast(EVENTS, textCount)
export const streamList = untilLast(EVENTS, listCount)
export const streamTextSmall = streamText
export const streamTextLarge = untilLast(EVENTS * 10, textCount)
export const streamListSmall = streamList
export const streamListLarge = untilLast(EVENTS * 10, listCount)

/** The heap of a page with a live stream, after ten thousand events and after a million. */
export async function streamHeap(library, { warmUp }) {
  let sent = 0
  let allowed = 0
  let allowMore
  stubStream(async () => {
    while (sent === allowed) await new Promise((resolve) => (allowMore = resolve))
    return chunkFrom((sent += PER_CHUNK) - PER_CHUNK)
  })
  const cache = library.create()
  const stage = createStage(cache.Provider)
  const Latest = () => <p>{cache.useLatest()?.[9]}</p>
  stage.render(<Latest />)

  async function heapAfter(count) {
    allowed = count
    allowMore?.()
    await stage.allShown(1, () => String(count - 1))
    return (await window.heapUsage()).total / 1e6
  }
  const figures = { few: await heapAfter(10_000), many: await heapAfter(warmUp ? 100_000 : 1_000_000) }
  stage.close()
  return figures
}
