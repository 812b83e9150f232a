// From a call to a row that can be stored, and from a row back to a call.

import { blame, UsageError } from '../base/errors'
import type { Cache, Call, Outcome } from '../cache/model'
import { selectorsOf } from '../cache/target'
import { resolve } from '../sources/call'
import { type Definition, EndpointCall } from '../sources/endpoint'
import type { Client } from '../core'
import { checkAnswer, type Update, type UpdatePlan } from '../extend'
import type { AnyUpdateOptions } from '../updates/update-types'
import { toHeaders } from '../http/headers'
import { FORMAT, type Item, type Request } from './item'
import { type Findings, pack, unpack } from './packing'
import type { Ending } from './queued-update'

const TIMEOUT = 30_000

/** The options that mean something only in the tab that made the call. */
const LOCAL =
  /^(optimistic|invalidates|onSuccess|onError|onSettled|schema|normalize|idOf|signal|context|progress|retry|serial)$/

function pick(fields: unknown, isLocal: boolean): AnyUpdateOptions {
  const given = Object.entries(fields ?? {})
  return Object.fromEntries(given.filter(([name, value]) => value !== undefined && LOCAL.test(name) === isLocal))
}

function hasBytes(body: unknown): boolean {
  const found: Findings = {}
  pack(body, found)
  // What cannot be stored may be React Native's form with a file.
  return !!found.hasBytes || (!!found.isInexact && body instanceof FormData)
}

/** What to store of a call, and what to keep in this tab. */
export function splitCall({ input, options, appliesInput }: UpdatePlan, call: Call): [Request, AnyUpdateOptions] {
  const method = appliesInput || call.options.body !== undefined ? 'POST' : 'GET'
  return [
    { input: pick(input, false), options: pick(options, false), method },
    { ...pick(options, true), ...pick(input, true) },
  ]
}

export class Calls {
  constructor(
    private readonly client: Client,
    private readonly cache: Cache,
    private readonly definitions: Map<string, Definition>,
    private readonly header: string | false,
  ) {}

  nameOf(source: unknown): string | undefined {
    for (const [name, definition] of this.definitions)
      if (definition === (source as EndpointCall).definition) return name
  }

  /** Whether this tab can show and send it. */
  knows({ row }: Item): boolean {
    return row.format === FORMAT && !!row.request && this.definitions.has(row.name)
  }

  idOf({ row }: Item): ((data: unknown) => unknown) | undefined {
    return (this.definitions.get(row.name)?.defaults as { idOf?(data: unknown): unknown } | undefined)?.idOf
  }

  /** With `isAttempt`, the call is one attempt, with the idempotency key. */
  describe(item: Item, isAttempt = false): Update | Error {
    const { cache, header } = this
    const { row, caller } = item
    try {
      const request = unpack(row.request) as Request
      const source = new EndpointCall(this.definitions.get(row.name)!, request.input)
      const expanded = source.expand({ ...request.options, ...caller?.options }, true)
      const options: AnyUpdateOptions = { ...expanded.options }
      selectorsOf(cache, options.invalidates)
      if (isAttempt) {
        const headers = (options.headers = toHeaders(options.headers))
        // The call's own key is kept, until the server has refused it.
        if (header && (row.key !== row.id || !headers.has(header))) headers.set(header, row.key)
        options.retry = 0
        options.timeout ??= hasBytes(options.body) ? false : TIMEOUT
      }
      const call = resolve(cache, expanded.source, options, request.method)!
      const { context } = options
      const input = context === undefined ? expanded.input : { ...(expanded.input as object), context }
      return { client: this.client, call: expanded.adapt?.(call) ?? call, options, input }
    } catch (cause) {
      return blame(`The stored ${row.name} cannot be sent`, cause)
    }
  }

  /** Puts a 2xx through `schema`, `normalize` and `idOf`. It waits only for a schema. */
  check(item: Item, answer: Outcome, done: (ending: Ending) => void, skipsSchema = false): void {
    const described = this.describe(item)
    if (described instanceof Error) return done({ error: described, isDelivered: true })
    const { call, options } = described
    checkAnswer(
      skipsSchema ? { ...described, options: { normalize: options.normalize } } : described,
      answer,
      (checked) => {
        const ending: Ending = { ...checked, isDelivered: true }
        const idOf = this.idOf(item)
        try {
          // The write has been made, so an id is worth having even from an answer that fails its schema.
          const realId = idOf?.(checked.error ? answer.data : checked.data)
          if (/^(string|number|bigint)$/.test(typeof realId) && !Number.isNaN(realId) && realId !== '')
            ending.realId = realId
          else if (idOf) throw new UsageError(`The idOf of ${call.label} gave no id.`)
        } catch (cause) {
          if (!skipsSchema)
            return done({ error: checked.error ?? blame(`The idOf of ${call.label} threw`, cause), isDelivered: true })
        }
        done(ending)
      },
    )
  }
}
