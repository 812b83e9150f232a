// One connection through a task: from its call to the end of the async iterable that it gives.

import { safely, UsageError } from '../base/errors'
import { onAbort } from '../base/signal'
import type { TaskContext } from '../core'
import { type Call, Verdict } from '../extend'
import type { Connection, Sink } from './sink'

/** Hermes has no `Symbol.asyncIterator`, so Babel uses a string there. Safari's `ReadableStream` has only a reader. */
function iteratorOf(value: unknown): AsyncIterator<unknown> | undefined {
  const source = Object(value) as Partial<ReadableStream & AsyncIterable<unknown>> & {
    '@@asyncIterator'?(): AsyncIterator<unknown>
  }
  const iterate = source[Symbol.asyncIterator] ?? source['@@asyncIterator']
  const reader = !iterate && source.getReader?.()
  if (!reader) return iterate?.call(source)
  return { next: () => reader.read(), return: () => reader.cancel() } as unknown as AsyncIterator<unknown>
}

/** The connection gives what `rejectWithValue` made, if the task ended with that. */
export function taskConnection(
  { type, task }: Call,
  arg: unknown,
  context: TaskContext,
  sink: Sink,
): Connection<unknown> {
  const { work } = task!
  return async (signal, heard) => {
    const result = await work(arg, { ...context, signal } as never)
    const { isRejection, value, meta } = result instanceof Verdict ? result : new Verdict(false, result, undefined)
    if (isRejection) return result
    const iterator = iteratorOf(value)
    if (!iterator) throw new UsageError(`${type} is a stream, so it must return an async iterable.`)
    // At once, and not at the next event, which a quiet socket may never send. How it takes that is no news.
    const stopListening = onAbort(signal, () => safely(() => void Promise.resolve(iterator.return?.()).catch(() => {})))
    if (!signal.aborted) sink.opened(meta)
    while (!signal.aborted) {
      const step = await iterator.next()
      if (step.done || signal.aborted) {
        stopListening()
        return step.value instanceof Verdict ? step.value : undefined
      }
      heard()
      const checking = sink.push(step.value)
      if (checking) await checking
    }
  }
}
