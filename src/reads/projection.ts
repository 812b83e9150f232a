import { isSameList } from '../base/same'
import { withoutGuesses } from '../cache/data'
import type { Call, Entry } from '../cache/model'
import { validateNow } from '../base/schema'
import { share } from '../base/share'
import { blame, ValidationError } from '../base/errors'
import { perObject } from '../base/weak'
import type { HookOptions } from '../cache/options'

/** One hook's view of an entry's data: what its `schema` and `select` made of it. */
export interface Projection {
  data: unknown
  hasData: boolean
  error?: Error
  /** What the schema was given in place of an optimistic guess that it refused. */
  confirmed?: { data: unknown }
  /** What it was made from. The first two say whose data that is. */
  inputs: [epoch: object, key: string, ...rest: unknown[]]
}

const warnedOf = /*#__PURE__*/ perObject((_: Entry) => new Set<string>())

/** A schema describes the server's data, so a guess that fails it is the app's mistake and no failure of the read. */
export function warnOfGuess(entry: Entry, label: string, { message }: Error): void {
  if (warnedOf(entry).has(label)) return
  warnedOf(entry).add(label)
  console.warn(
    `fetchwell: the optimistic patch of ${label} is not shown. With it, ${message}. ` +
      'Make the patch fit the schema, or let the schema admit temporary values.',
  )
}

/**
 * Works the view out, unless `last` was made from the same. A failure keeps the last good view of that entry.
 * `entry` is where `raw` is from.
 */
export function project(
  last: Projection | undefined,
  epoch: object,
  call: Call,
  raw: unknown,
  entry?: Entry,
): Projection {
  const { select, schema } = call.options as HookOptions
  const inputs: Projection['inputs'] = [epoch, call.key, raw, select, schema]
  const isSame = last && isSameList(last.inputs, inputs)
  if (isSame && (!last.confirmed || (entry && last.confirmed.data === withoutGuesses(entry)?.data))) return last
  const checkOne = (value: unknown): unknown => validateNow(schema!, value, call.label)
  const check = (data: unknown): unknown => (call.paged ? (data as unknown[]).map(checkOne) : checkOne(data))
  let confirmed: ReturnType<typeof withoutGuesses>
  let checked = raw
  try {
    try {
      if (schema) checked = check(raw)
    } catch (refusal) {
      if (!(confirmed = entry && withoutGuesses(entry))) throw refusal
      checked = check(confirmed.data)
      if (process.env.NODE_ENV !== 'production') warnOfGuess(entry!, confirmed.label, refusal as Error)
    }
    return { data: share(last?.data, select ? select(checked) : checked), hasData: true, confirmed, inputs }
  } catch (cause) {
    const thrown =
      cause instanceof ValidationError ? cause : blame(`The select or schema of ${call.label} threw`, cause)
    const kept = last?.inputs[0] === epoch && last.inputs[1] === call.key ? last : undefined
    // An inline `select` fails anew on every render. An effect that depends on the error must not.
    const error = kept?.error?.message === thrown.message ? kept.error : thrown
    return { data: kept?.data, hasData: !!kept?.hasData, error, confirmed, inputs }
  }
}
