import { safely, UsageError } from '../base/errors'
import { type HookOptions, NO_OPTIONS } from '../cache/options'
import type { Client } from './client-types'
import { cacheOf } from './owner'
import { type Fields, type Kind, PLAIN, View } from '../reads/view'
import { Watch } from '../reads/watch'
import type { WatchSource } from './watch-types'

/** A watch that hands its results to a function. */
class Subscription extends Watch {
  private last: Fields | undefined

  constructor(
    kind: Kind,
    private readonly listener: (result: Fields) => void,
  ) {
    super(kind)
  }

  protected publish(): void {
    if (this.phase.name === 'stopped') return
    const { last } = this
    const fields = this.view!.read()
    if (last && Object.keys(fields).every((name) => Object.is(fields[name], last[name]))) return
    this.last = fields
    safely(() => this.listener(fields))
  }

  protected planResume(): void {
    this.changed()
    void Promise.resolve().then(() => this.resume())
  }
}

/**
 * `useFetch` without React: it holds an entry, loads and polls it, and calls `listener` with the result, at once and
 * whenever that changes. It returns a function that stops it.
 * @example
 * const stop = watch<Todo[]>(client, '/todos', ({ data }) => console.log(data?.length), { poll: 5000 })
 */
export const watch = function watch(
  client: Client,
  source: unknown,
  listener: (result: never) => void,
  options: HookOptions = NO_OPTIONS,
): () => void {
  const cache = cacheOf(client)
  if (process.env.NODE_ENV !== 'production' && typeof listener !== 'function')
    throw new UsageError('watch needs a listener, as its third argument.')
  const subscription = new Subscription(
    (source as { kind?: Kind } | undefined)?.kind ?? PLAIN,
    listener as (result: Fields) => void,
  )
  subscription.show(new View(subscription, { cache }, source, options))
  return () => subscription.stop()
} as WatchSource
