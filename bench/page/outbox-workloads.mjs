// How an outbox grows at ten times the items, on the browser's own IndexedDB and locks.

import { expect, untimed } from './measure.mjs'

const never = () => new Promise(() => {})

function until(queue, isDone) {
  return new Promise((resolve) => {
    const stop = queue.subscribe(() => isDone() && resolve(stop()))
  })
}

const withOutbox =
  (step, size) =>
  async (library, { time, warmUp }) => {
    const count = warmUp ? 200 : size
    const key = `outbox-${Math.random()}`
    const timeIf = (name) => (name === step ? time : untimed)
    let sent = 0
    let open
    const opened = new Promise((resolve) => (open = resolve))

    const first = library.create(key, never)
    let ms = await timeIf('queue')(async () => {
      let run
      for (let number = 0; number < count; number++) run = first.add(number)
      expect('stored', await first.queue.stored(run), true)
    })
    first.close()

    let second
    if (step !== 'queue') {
      ms += await timeIf('restore')(async () => {
        second = library.create(key, () => opened.then(() => Response.json(++sent)))
        await until(second.queue, () => second.shown() === count)
      })
    }
    if (step === 'drain') {
      ms += await time(async () => {
        open()
        await until(second.queue, () => sent === count && !second.queue.getState().items.length)
      })
      expect('patches committed', second.shown(), count)
    }
    second?.close()
    await new Promise((resolve) => (indexedDB.deleteDatabase(key).onsuccess = resolve))
    return { ms }
  }

export const outboxQueueSmall = withOutbox('queue', 1000)
export const outboxQueueLarge = withOutbox('queue', 10_000)
export const outboxRestoreSmall = withOutbox('restore', 1000)
export const outboxRestoreLarge = withOutbox('restore', 10_000)
export const outboxDrainSmall = withOutbox('drain', 1000)
export const outboxDrainLarge = withOutbox('drain', 10_000)
