import type { Cache, Call } from '../cache/model'
import type { CallOptions, TriggerOptions } from '../cache/options'

/** A hook's options, with the types of the data left behind. */
export interface HookOptions extends CallOptions, TriggerOptions<unknown> {
  deps?: readonly unknown[]
  enabled?: boolean
  select?(data: unknown): unknown
  initialData?: unknown
}

export const NO_OPTIONS: HookOptions = {}

export function optionsOf(call: Call): HookOptions {
  return call.options
}

/** An option of a hook, or else its client's default. */
export function setting<Name extends keyof TriggerOptions<unknown>>(
  cache: Cache,
  call: Call,
  name: Name,
): TriggerOptions<unknown>[Name] {
  return optionsOf(call)[name] ?? cache.config[name]
}
