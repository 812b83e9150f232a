import { isOnline, listen, type PageListener } from '../base/page'
import type { Plugin } from '../core'
import { type Attempt, cacheOf, type Cancel, extend, type Job, noteSetbacks, type Outcome } from '../extend'

/** A task that brings its own HTTP client fails with that client's error: `fetch`'s `TypeError`, or axios's. */
function isNetworkFailure({ name, message }: Error): boolean {
  if (name === 'NetworkError' || name === 'TimeoutError') return true
  return /failed to fetch|fetch failed|load failed|network ?(error|request failed)/i.test(message)
}

/** To go again would be to repeat the part of its answer that it has had. */
const hasHalfAnswer = ({ entry }: Job): boolean => entry?.load?.state === 'growing' && entry.completeness === 'partial'

/**
 * Makes a read wait when it fails for lack of a network while the device is offline. It shows `paused` and no error,
 * and goes again on reconnect.
 * @example client.use(waitForNetwork())
 */
export function waitForNetwork(): Plugin {
  return (client) => {
    /** The reads that wait. Unset once the plugin is removed. */
    let paused: Set<PageListener> | undefined = new Set()

    function send(next: Attempt<Outcome>, job: Job, done: (outcome: Outcome) => void): Cancel {
      const wait = (isWanted: boolean): void => {
        paused?.[isWanted ? 'add' : 'delete'](listener)
        listen('online', listener, isWanted)
      }
      const listener: PageListener = {
        onPageEvent() {
          wait(false)
          if (!job.ended) noteSetbacks(job, { ...job.setbacks!, isPaused: false })
          if (!job.ended) cancel = next(end)
        },
      }
      function end(outcome: Outcome): void {
        const { error } = outcome
        if (!error || !paused || isOnline() || !isNetworkFailure(error) || hasHalfAnswer(job)) return done(outcome)
        wait(true)
        noteSetbacks(job, { count: (job.setbacks?.count ?? 0) + 1, last: error, isPaused: true })
      }
      let cancel = next(end)
      return (reason) => (wait(false), cancel(reason))
    }

    const remove = extend(cacheOf(client), {
      attempt: (next, job) => (job && !job.isUpdate ? (done) => send(next, job, done) : next),
    })
    return () => {
      const waiting = [...(paused ?? [])]
      paused = void remove()
      for (const listener of waiting) listener.onPageEvent('online')
    }
  }
}
