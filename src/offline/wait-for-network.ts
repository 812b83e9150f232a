import type { Job, Extension } from '../cache/model'
import { emit, notify } from '../cache/notify'
import type { Plugin } from '../client/client-types'
import { cacheOf } from '../client/owner'
import { isOnline, listen, type PageListener } from '../base/page'

/** A task that brings its own HTTP client fails with that client's error: `fetch`'s `TypeError`, or axios's. */
function isNetworkFailure({ name, message }: Error): boolean {
  if (name === 'NetworkError' || name === 'TimeoutError') return true
  return /failed to fetch|fetch failed|load failed|network ?(error|request failed)/i.test(message)
}

/**
 * Makes a read wait when it fails for lack of a network while the device is offline. It shows `paused` and no error,
 * and goes again on reconnect.
 * @example client.use(waitForNetwork())
 */
export function waitForNetwork(): Plugin {
  return (client) => {
    const cache = cacheOf(client)
    const paused = new Map<Job, () => void>()

    function tell(job: Job, setbacks: Job['setbacks']): void {
      job.setbacks = setbacks
      emit(cache, 'progressed', job)
      if (job.entry) notify(job.entry)
    }

    const waiter: Extension & PageListener = {
      progressed(job) {
        if (job.ended) paused.delete(job)
        listen('online', waiter, paused.size > 0)
      },
      onPageEvent() {
        for (const [job, resume] of [...paused]) {
          if (!paused.delete(job)) continue
          tell(job, { ...job.setbacks!, isPaused: false })
          resume()
        }
      },
    }
    cache.extensions.add(waiter)
    cache.pause = (job, error, resume) => {
      if (job.isUpdate || job.ended || isOnline() || !isNetworkFailure(error)) return false
      // To go again would be to repeat the events that it has had.
      if (job.entry?.load?.hasEvents && job.entry.unfinished === 'finite') return false
      paused.set(job, resume)
      tell(job, { count: (job.setbacks?.count ?? 0) + 1, last: error, isPaused: true })
      return true
    }
    return () => {
      cache.pause = undefined
      waiter.onPageEvent('online')
      cache.extensions.delete(waiter)
    }
  }
}
