import { abortJob, abortOutcome } from '../cache/job'
import { load, waitFor } from '../cache/load'
import type { Entry, Job, Outcome } from '../cache/model'
import { notify } from '../cache/notify'
import type { Direction, PagedCall } from './pages'
import { type AnyRun, createRun, notRun } from './run'

/** The unsettled `loadMore` and `loadPrevious` of each list. */
const extending = /*#__PURE__*/ new WeakMap<Entry, Partial<Record<Direction, { run?: AnyRun }>>>()

export function isExtending(entry: Entry | undefined, direction: Direction): boolean {
  return !!entry && !!extending.get(entry)?.[direction]
}

/** Adds a page. A second call joins the first, and a reload goes before it, so no page is lost, doubled or misplaced. */
export function extendPages(entry: Entry, call: PagedCall, direction: Direction): AnyRun {
  const runs = extending.get(entry) ?? {}
  const joined = runs[direction]?.run
  if (joined) return joined
  const own: { run?: AnyRun } = (runs[direction] = {})
  extending.set(entry, runs)

  return (own.run = createRun((settle) => {
    let job: Job | undefined
    let landed = false
    const finish = (outcome: Outcome): void => {
      if (runs[direction] !== own) return
      runs[direction] = undefined
      notify(entry)
      settle(outcome)
    }
    const step = (outcome?: Outcome): void => {
      if (runs[direction] !== own) return
      if (outcome && (outcome.error || landed)) return finish(outcome)
      if (entry.job) return waitFor(entry, step)
      try {
        if (!entry.hasData)
          return finish(entry.error ? { error: entry.error } : notRun('the list has no first page yet.'))
        const cursor = call.cursor(entry, direction)
        if (cursor === undefined) return finish({ data: entry.data, meta: entry.meta })
        const extension = call.extension(entry, direction, cursor)
        const { accept } = extension
        extension.accept = (...args) => {
          landed = true
          accept!(...args)
        }
        waitFor(entry, step)
        job = load(entry, extension)
      } catch (error) {
        finish({ error: error as Error })
      }
    }
    step()
    notify(entry)
    return {
      requestId: job?.requestId,
      abort(reason) {
        if (job) abortJob(job, reason)
        finish(abortOutcome(call.label, reason))
      },
    }
  }))
}
