import { isOnline, listen, type PageListener } from '../base/page'
import type { Plugin } from '../core'
import { type Attempt, cacheOf, type Cancel, extend, type Job, noteSetbacks, type Outcome } from '../extend'

/** A task that brings its own HTTP client fails with that client's error: `fetch`'s `TypeError`, or axios's. */
function isNetworkFailure({ name, message }: Error): boolean {
  if (name === 'NetworkError' || name === 'TimeoutError') return true
  return /failed to fetch|fetch failed|load failed|network ?(error|request failed)/i.test(message)
}

/** To go again would be to repeat the part of its answer that it has had. */
function hasHalfAnswer({ entry }: Job): boolean {
  return entry?.load?.state === 'growing' && entry.completeness === 'partial'
}

/**
 * Makes a read wait when it fails for lack of a network while the device is offline. It shows `paused` and no error,
 * and goes again on reconnect.
 * @example client.use(waitForNetwork())
 */
export function waitForNetwork(): Plugin {
  return (client) => {
    const paused = new Set<PageListener>()
    let isInstalled = true

    const waiting =
      (next: Attempt<Outcome>, job: Job): Attempt<Outcome> =>
      (done) => {
        let cancel: Cancel
        const wait = (isWanted: boolean): void => {
          paused[isWanted ? 'add' : 'delete'](listener)
          listen('online', listener, isWanted)
        }
        const send = (): void => {
          cancel = next((outcome) => {
            const { error } = outcome
            if (!error || !isInstalled || isOnline() || !isNetworkFailure(error) || hasHalfAnswer(job))
              return done(outcome)
            wait(true)
            noteSetbacks(job, { count: (job.setbacks?.count ?? 0) + 1, last: error, isPaused: true })
          })
        }
        const listener: PageListener = {
          onPageEvent() {
            if (!paused.has(listener)) return
            wait(false)
            noteSetbacks(job, { ...job.setbacks!, isPaused: false })
            if (!job.ended) send()
          },
        }
        send()
        return (reason) => {
          wait(false)
          cancel(reason)
        }
      }

    const remove = extend(cacheOf(client), {
      attempt: (next, job) => (job && !job.isUpdate ? waiting(next, job) : next),
    })
    return () => {
      isInstalled = false
      remove()
      for (const listener of [...paused]) listener.onPageEvent('online')
    }
  }
}
