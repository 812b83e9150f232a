// When may an arrival (a mount, a suspended render or a prefetch) request a key that has just been answered?
//
// An answer changes the screen, and the screen can mount something that asks again: a child that a layout shows once
// the spinner is gone, or the content of a boundary that resets itself. Such a request is an echo. It cannot be told
// from a person's retry, so the first two go out at once. After those, each must leave a pause that doubles.
// Whatever the app asks for by name, such as `refetch` or `invalidate`, is never held back and ends the streak.

import { isFresh } from './cache'
import { isChangingHands } from './lifetime'
import type { Entry } from './model'
import type { LifetimeOptions } from './options'

/** An arrival this soon after an answer may have been caused by it. */
export const ECHO_TIME = 1000
const FREE_ANSWERS = 3
const MAX_PAUSE = 30_000

/** Whether a hook is showing the entry, and would show its next answer. */
export function isWatched(entry: Entry): boolean {
  for (const { role, call } of entry.holders) if (role === 'hook' && call) return true
  return false
}

/** Whether a hook can do without a request. A stream that was cut is not sent again while it is on a screen. */
export function isEnough(entry: Entry, options: LifetimeOptions, minStaleTime?: number): boolean {
  return entry.isPartial ? !entry.stale && isWatched(entry) : isFresh(entry, options, minStaleTime)
}

export function isRecent(time: number): boolean {
  return Math.abs(Date.now() - time) < ECHO_TIME
}

/**
 * Notes the answer to an arrival's request. It continues the chain if it was sent soon after the last such answer, or
 * would have been but for a pause.
 */
export function extendChain({ cache, streak }: Entry, sentAt: number): void {
  const { chain } = cache
  const continues = chain && (sentAt - chain.at < ECHO_TIME || streak >= FREE_ANSWERS)
  cache.chain = { since: continues ? chain.since : sentAt, at: Date.now() }
}

/** When the entry's answer last echoed: it may have mounted a hook on another key, whose answer mounted the next. */
function echoedAt({ cache: { chain }, answeredAt }: Entry): number {
  return chain && chain.since - answeredAt < ECHO_TIME ? Math.max(chain.at, answeredAt) : answeredAt
}

/**
 * The streak that an arrival would continue. A loop over a success needs a hook that stays or is swapped for
 * another. One over a failure can also pass through a boundary, and if a hook stays it can take any time to come
 * round.
 */
export function streakOf(entry: Entry): number {
  const { streak, error } = entry
  if (!streak) return 0
  const isEcho = isRecent(echoedAt(entry))
  return (error ? isEcho || isWatched(entry) : isEcho && (isWatched(entry) || isChangingHands(entry))) ? streak : 0
}

/** How many ms must pass before an arrival may request the entry. */
export function pauseOf(entry: Entry): number {
  const excess = streakOf(entry) - FREE_ANSWERS
  if (excess < 0 || entry.load) return 0
  return Math.max(0, Math.min(ECHO_TIME * 2 ** excess, MAX_PAUSE) - Math.abs(Date.now() - echoedAt(entry)))
}

/**
 * Whether a hook that arrives starts without the entry's failure. It does once that has been shown and is on no screen
 * any more: a component that throws it would otherwise never reach the effect that requests again. A prefetch's
 * failure, which nobody has shown, is news only to the page that follows at once.
 */
export function startsOver(entry: Entry): boolean {
  if (!entry.error) return false
  if (!isWatched(entry)) return !!entry.streak || !isRecent(entry.answeredAt)
  if (entry.isPartial) return false
  return (
    !!entry.streak && !pauseOf(entry) && ![...entry.holders].some((holder) => holder.call && holder.showsFailure?.())
  )
}
