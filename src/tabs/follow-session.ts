// Keeps a reset in order with what the app wrote to `localStorage` before it. A message can outrun such a write, but
// one tab's writes reach another in order. So a reset is written there too, and who sees it sees the token.
//
//   tab A   removes the token -- writes the reset -- posts it
//   tab B                                            hears it: forgets, and waits -- sees it written: sends
//   tab C   asleep ................................................ wakes, sees it written: forgets, and sends

import { safely } from '../base/errors'
import { inBackground, type Timer } from '../base/timer'
import { LAST_RESET, lastReset, type Reset, type Session } from './session'
import { on, watchPage } from './sleep'

/** The wait for a reset that was not written, as by an older release or to a full storage, in ms. */
const UNWRITTEN_WAIT = 1000
/** A written one is given up on after this long, in case the two tabs do not share their storage. */
const WRITTEN_WAIT = 10_000

export interface FollowedSession extends Session {
  /** Writes this tab's own reset. Returns its id, if that could be done. */
  write(refetch: boolean | undefined): number | undefined
  /** Another tab has posted a reset. */
  hear(reset: Partial<Reset>): void
  stop(): void
}

function store(reset: Reset): number | undefined {
  try {
    localStorage.setItem(LAST_RESET, JSON.stringify(reset))
    return reset.id
  } catch {
    return undefined
  }
}

/** `reset` is called once for each reset of another tab, however this tab learns of it. */
export function followSession(reset: (refetch: boolean | undefined) => void): FollowedSession {
  /** The reset that was in storage at the last look. */
  let current = lastReset().id
  /** The latest reset of another tab that has been seen in storage. */
  let seen = current
  let wait: { id: number | undefined; timer: Timer; over: Promise<void>; end(): void } | undefined

  function repeat(other: Partial<Reset>): void {
    session.repeating = other
    safely(() => reset(other.refetch))
    session.repeating = undefined
  }

  function endWait(): void {
    clearTimeout(wait?.timer)
    wait = void wait?.end()
  }

  function see(id: number): void {
    seen = Math.max(seen, id)
    if (wait?.id && wait.id <= seen) endWait()
  }

  function catchUp(): Promise<void> | undefined {
    const last = lastReset()
    // A storage that was cleared says nothing of the user.
    if (last.id && last.id !== current) {
      const wasHeard = last.id <= (wait?.id ?? 0)
      see((current = last.id))
      if (!wasHeard) repeat(last)
    }
    return wait?.over
  }

  const page = watchPage((isAwake) => isAwake && void catchUp())
  const stopListening = on(globalThis, 'storage', (event) => {
    const { key, newValue } = event as StorageEvent
    if (key !== LAST_RESET) return
    void catchUp()
    // When two tabs reset at once, the storage may never show the one that this tab waits for. The event does.
    if (wait && newValue) see(lastReset(newValue).id)
  })

  const session = {
    repeating: undefined as Session['repeating'],
    catchUp,
    write(refetch: boolean | undefined) {
      const before = lastReset().id
      if (before !== current) see(before)
      // The fraction tells apart two tabs that reset in one millisecond.
      const own = { id: Math.max(Date.now(), before + 1, seen + 1) + Math.random(), refetch }
      const id = store(own)
      current = id ?? before
      // The app may clear the storage next, and a full one has room once `persist` has emptied its key.
      void Promise.resolve().then(() => lastReset().id < own.id && (current = store(own) ?? current))
      return id
    },
    hear(heard: Partial<Reset>) {
      const { id } = heard
      void catchUp()
      if (id && id <= seen) return
      clearTimeout(wait?.timer)
      let end!: () => void
      const over = new Promise<void>((resolve) => (end = resolve))
      const timer = inBackground(endWait, id ? WRITTEN_WAIT : UNWRITTEN_WAIT)
      wait = { over, end, ...wait, id, timer }
      repeat(heard)
    },
    stop() {
      page.stop()
      stopListening()
      endWait()
    },
  }
  return session
}
