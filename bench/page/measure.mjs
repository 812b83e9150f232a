export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

/** The ms that `work` takes, and with it whatever it put off until the next task. */
export async function time(work) {
  await sleep(20)
  window.gc()
  await window.startProfile?.()
  const start = performance.now()
  await work()
  await sleep(0)
  const elapsed = performance.now() - start
  await window.stopProfile?.()
  return elapsed
}

/** Stands in for `time` while warming up. */
export async function untimed(work) {
  await work()
  await sleep(0)
  return 0
}

export function expect(what, actual, expected) {
  if (actual !== expected) throw new Error(`${what}: expected ${expected}, got ${actual}`)
}
