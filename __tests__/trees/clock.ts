// Import this before React. React keeps the timers and the clock that it finds when it loads, and the trees run on its
// own scheduler: `act` would put renders off, and skip the delay with which React reveals suspended content.

import { fakeTime } from '../support/network'

fakeTime()

let activity = 0

/** Notes a render or a request, after which more may follow. */
export const stir = () => void activity++

const MAX_TURNS = 200

/**
 * Waits for everything that happens without time passing, and returns whether that came to an end. It may not: React 19
 * can retry two suspended boundaries in turn for as long as they wait, whatever they are waiting for.
 */
export async function settle() {
  for (let turn = 0, quiet = 0; quiet < 3; quiet++) {
    if (++turn > MAX_TURNS) return false
    const before = activity
    await new Promise((resolve) => setImmediate(resolve))
    if (activity !== before) quiet = 0
  }
  return true
}

/** Moves time on, and lets React render after each timer. */
export async function wait(ms: number) {
  let isOver = false
  await settle()
  setTimeout(() => (isOver = true), ms)
  while (!isOver) {
    jest.advanceTimersToNextTimer()
    await settle()
  }
}
