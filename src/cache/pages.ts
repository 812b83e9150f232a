import { arrive, barrierOf, markStale, setAnswer } from './data'
import type { Arrival, Load, Updater, WritableEntry } from './model'

/** Adds the page that a request has brought to a list. `page` is its index once `add` has run. */
export function landPage(
  entry: WritableEntry,
  load: Load,
  add: Updater,
  page: number,
  { meta, pages }: Pick<Arrival, 'meta' | 'pages'>,
): void {
  const barrier = barrierOf(entry, 'page')
  const { unguessed } = entry
  if (barrier) {
    // It may or may not include the pending update, so the list is read again when the patches are gone.
    markStale(entry)
    entry.meta = meta
    entry.pages = pages
    barrier.write((data) => load.replays?.over(add(data), entry.pages, page) ?? add(data), 'page')
  } else setAnswer(entry, add(entry.base), { since: load.job.startedAt, meta, pages }, load, page)
  if (unguessed) entry.unguessed = { ...unguessed, data: add(unguessed.data) }
  arrive(entry, true, 'page')
}
