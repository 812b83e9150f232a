// From a call to a request that can be stored, and from a row back to a call.

import { blame, UsageError } from '../base/errors'
import type { Client } from '../core'
import { cacheOf, checkAnswer, describeUpdate, toHeaders } from '../extend'
import type { AnyUpdateOptions, Checked, DefinedEndpoint, Outcome, Update, UpdatePlan } from '../extend'
import { FORMAT } from './format'
import type { Item } from './ledger'
import { type Findings, pack, unpack } from './packing'

const TIMEOUT = 30_000
/** The options that mean something only in the tab that made the call. */
const LOCAL =
  /^(optimistic|invalidates|on(Success|Error|Settled)|schema|normalize|idOf|signal|context|progress|retry|serial)$/

/** What a call was made with. @external */
export interface Request {
  input: object
  /** What its hook or `client.run` said about the request. */
  options: AnyUpdateOptions
  /** The method, where nothing names one. */
  method: string
}

/** A 2xx after its checks. The server has applied the write, even if there is an `error`. */
export type Delivery = Checked & { realId?: unknown }

/** One that gives back the `requestId` says that there is nothing to rename. */
type IdOf = (data: unknown, requestId: string) => unknown

function pick(fields: unknown, isLocal: boolean): AnyUpdateOptions {
  const given = Object.entries(fields ?? {})
  return Object.fromEntries(given.filter(([name, value]) => value !== undefined && LOCAL.test(name) === isLocal))
}

/** What to store of a call, and what to keep in this tab. */
export function splitCall({ input, options, appliesInput }: UpdatePlan, { call }: Update): [Request, AnyUpdateOptions] {
  const method = appliesInput || call.options.body !== undefined ? 'POST' : 'GET'
  const local = { ...pick(options, true), ...pick(input, true) }
  return [{ input: pick(input, false), options: pick(options, false), method }, local]
}

export class Calls {
  /** For the calls made in this tab since the last reset, the options that cannot be stored, such as a hook's callbacks. */
  localOptions = new WeakMap<Item, AnyUpdateOptions>()

  constructor(
    private readonly client: Client,
    private readonly endpoints: Map<string, DefinedEndpoint>,
    private readonly header: string | false,
    private readonly makeKey: (() => string) | undefined,
  ) {}

  /** The app's next idempotency key, unless it makes none or these headers have one. */
  newKey(headers?: AnyUpdateOptions['headers']): string | undefined {
    const { header, makeKey } = this
    if (!header || !makeKey || toHeaders(headers).has(header)) return
    const key: unknown = makeKey()
    if (typeof key === 'string' && /^[!-~]([ -~]*[!-~])?$/.test(key)) return key
    throw new UsageError('idempotencyKey must return a string that a header can hold.')
  }

  nameOf(source: unknown): string | undefined {
    for (const [name, { definition }] of this.endpoints)
      if (definition === (source as DefinedEndpoint).definition) return name
  }

  /** Whether this tab can show and send it. */
  knows({ row }: Item): boolean {
    return row.format === FORMAT && !!row.request && this.endpoints.has(row.name)
  }

  idOf({ row }: Item): IdOf | undefined {
    return (this.endpoints.get(row.name)?.definition.defaults as { idOf?: IdOf } | undefined)?.idOf
  }

  /** With `isAttempt`, the call is one attempt, with the idempotency key. */
  describe(item: Item, isAttempt?: boolean): Update | Error {
    const { client, header } = this
    const { row } = item
    try {
      const { input, options: stored, method } = unpack(row.request) as Request
      const expanded = this.endpoints.get(row.name)!(input).expand({ ...stored, ...this.localOptions.get(item) }, true)
      const options: AnyUpdateOptions = { ...expanded.options }
      const { context } = options
      if (isAttempt) {
        const headers = (options.headers = toHeaders(options.headers))
        // The call's own key is kept, until the server has refused it.
        if (header && (row.key !== row.id || !headers.has(header))) headers.set(header, row.key)
        options.retry = 0
        const found: Findings = {}
        pack(options.body, found)
        // What cannot be stored may be React Native's form with a file.
        options.timeout ??= found.hasBytes || (found.isInexact && options.body instanceof FormData) ? false : TIMEOUT
      }
      if (context !== undefined) expanded.input = { ...(expanded.input as object), context }
      const plan = { ...expanded, options, client, appliesInput: method === 'POST' }
      return describeUpdate(cacheOf(client), plan, plan)!
    } catch (cause) {
      return blame(`The stored ${row.name} cannot be sent`, cause)
    }
  }

  /** Puts a 2xx through `schema`, `normalize` and `idOf`. It waits only for a schema. */
  check(item: Item, answer: Outcome, done: (delivery: Delivery) => void, skipsSchema?: boolean): void {
    const update = this.describe(item)
    if (update instanceof Error) return done({ error: update })
    const { call, options } = update
    checkAnswer(skipsSchema ? { ...update, options: { normalize: options.normalize } } : update, answer, (checked) => {
      const delivery: Delivery = { ...checked }
      const idOf = this.idOf(item)
      try {
        // The write has been made, so an id is worth having even from an answer that fails its schema.
        const realId = idOf?.(checked.error ? answer.data : checked.data, item.row.id)
        if (/^(string|number|bigint)$/.test(typeof realId) && !Number.isNaN(realId) && realId !== '')
          delivery.realId = realId
        else if (idOf) throw new UsageError(`The idOf of ${call.label} gave no id.`)
      } catch (cause) {
        if (!skipsSchema) return done({ error: checked.error ?? blame(`The idOf of ${call.label} threw`, cause) })
      }
      done(delivery)
    })
  }
}
