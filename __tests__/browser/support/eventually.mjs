import assert from 'node:assert/strict'
import { setTimeout } from 'node:timers/promises'

/** How long any one wait may take, in ms. Only a failing test waits it out. */
export const PATIENCE = 30_000

/** Repeats `check` until it stops throwing. */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE
  for (;;) {
    try {
      return await check()
    } catch (error) {
      if (Date.now() > deadline) throw error
      await setTimeout(25)
    }
  }
}

/** Settles as `promise` does, or fails if `what` takes too long. */
export function inTime(what, promise) {
  const late = setTimeout(PATIENCE, undefined, { ref: false }).then(() => assert.fail(`${what} did not end.`))
  return Promise.race([promise, late])
}

/** Waits until `read` gives a value deeply equal to `expected`. */
export function becomes(read, expected) {
  return eventually(async () => assert.deepEqual(await read(), expected))
}

/** Waits until the text of `locator` matches `pattern`. */
export function shows(locator, pattern) {
  return eventually(async () => assert.match(await locator.innerText(), pattern))
}
