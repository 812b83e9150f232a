let now = 0

/** A logical clock. It orders reads and writes, which the wall clock cannot: that one stands still, and jumps. */
export function tick(): number {
  return ++now
}

const processTag = /*#__PURE__*/ (() => Math.random().toString(36).slice(2))()

/** An id that no other call, in this process or another, is given. */
export function uniqueId(): string {
  return `${processTag}-${tick()}`
}
