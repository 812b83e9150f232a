import { perObject } from '../base/weak'
import { abortJob, abortOutcome } from '../cache/job'
import { join, load } from '../cache/load'
import type { Entry, Job, Outcome } from '../cache/model'
import { notify } from '../cache/notify'
import { type Direction, type PagedCall, resolvePages } from '../calls/pages'
import { type AnyRun, createRun, notRun } from '../calls/run'
import type { Kind } from './view'
import type { Watch } from './watch'

/** The unsettled `loadMore` and `loadPrevious` of each list. */
const extending = /*#__PURE__*/ new WeakMap<Entry, Partial<Record<Direction, { run?: AnyRun }>>>()

function isExtending(entry: Entry | undefined, direction: Direction): boolean {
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
      if (entry.load) return join(entry, { waiter: step })
      try {
        if (!entry.hasData)
          return finish(entry.error ? { error: entry.error } : notRun('the list has no first page yet.'))
        const cursor = call.cursor(entry, direction)
        if (cursor === undefined) return finish({ data: entry.data, meta: entry.meta })
        const extension = call.extension(entry, direction, cursor, () => (landed = true))
        job = load(entry, extension, { reason: 'page', isRestart: !!outcome, waiter: step })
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

/** What a hook on a list has besides a plain one's state. */
class Controls {
  readonly loadMore = (): AnyRun => this.add('next')
  readonly loadPrevious = (): AnyRun => this.add('previous')
  /** The last failure of `getNext` or `getPrevious`, kept so that the same failure is the same error. */
  cursorError: Error | undefined

  constructor(private readonly watch: Watch) {}

  private add(direction: Direction): AnyRun {
    const { watch } = this
    // A cached list shows during a debounce, and asking for more ends the wait.
    watch.hurry()
    const { entry, call } = watch
    return createRun((settle) => {
      if (!entry || !call) return settle(notRun('its list is not being loaded.'))
      const run = extendPages(entry, call as PagedCall, direction)
      void run.then((outcome) => settle(watch.view!.project(call, outcome)))
      return run
    })
  }
}

const controlsOf = /*#__PURE__*/ perObject((watch: object) => new Controls(watch as Watch))

/** Makes a watch one of a list of pages. */
export const PAGED: Kind = {
  resolve: resolvePages,
  extend(fields, watch, call, contents, entry) {
    const controls = controlsOf(watch)
    const has = (direction: Direction): boolean => {
      try {
        return !!contents && (call as PagedCall).cursor(contents, direction) !== undefined
      } catch (thrown) {
        if (controls.cursorError?.message !== (thrown as Error).message) controls.cursorError = thrown as Error
        if (fields.status === 'success') Object.assign(fields, { status: 'error', error: controls.cursorError })
        return false
      }
    }
    fields.hasMore = has('next')
    fields.hasPrevious = has('previous')
    fields.loadingMore = isExtending(entry, 'next')
    fields.loadingPrevious = isExtending(entry, 'previous')
    fields.loadMore = controls.loadMore
    fields.loadPrevious = controls.loadPrevious
  },
}
