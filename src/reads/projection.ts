import { isSameList } from '../base/same'
import type { Call } from '../cache/model'
import { validateNow } from '../base/schema'
import { share } from '../base/share'
import { blame, ValidationError } from '../base/errors'
import type { HookOptions } from '../cache/options'

/** One hook's view of an entry's data: what its `schema` and `select` made of it. */
export interface Projection {
  data: unknown
  hasData: boolean
  error?: Error
  /** What it was made from. The first two say whose data that is. */
  inputs: [epoch: object, key: string, ...rest: unknown[]]
}

/** Works the view out, unless `last` was made from the same. A failure keeps the last good view of that entry. */
export function project(last: Projection | undefined, epoch: object, call: Call, raw: unknown): Projection {
  const { select, schema } = call.options as HookOptions
  const inputs: Projection['inputs'] = [epoch, call.key, raw, select, schema]
  if (last && isSameList(last.inputs, inputs)) return last
  try {
    const check = (value: unknown): unknown => (schema ? validateNow(schema, value, call.label) : value)
    const checked = call.paged && schema ? (raw as unknown[]).map(check) : check(raw)
    return { data: share(last?.data, select ? select(checked) : checked), hasData: true, inputs }
  } catch (cause) {
    const thrown =
      cause instanceof ValidationError ? cause : blame(`The select or schema of ${call.label} threw`, cause)
    const kept = last?.inputs[0] === epoch && last.inputs[1] === call.key ? last : undefined
    // An inline `select` fails anew on every render. An effect that depends on the error must not.
    const error = kept?.error?.message === thrown.message ? kept.error : thrown
    return { data: kept?.data, hasData: !!kept?.hasData, error, inputs }
  }
}
