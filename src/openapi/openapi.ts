import { UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import { define, endpointOf } from '../sources/endpoint'
import { DIALECT, type Dialect } from '../http/options'
import { fillBraces } from './path'
import { type QueryStyles, readStyles, writeQuery } from './query'
import type { DefineOperation } from './types'

function defineOperation(route: unknown, options: unknown = {}): unknown {
  if (typeof route !== 'string' || !/^[a-z]+ +\S/i.test(route))
    throw new UsageError(`An operation needs a method and a path, as in 'GET /pets/{id}', not ${String(route)}.`)
  if (!isPlain(options)) throw new UsageError(`The options of ${route} must be an object.`)
  const { queryStyles, ...defaults } = options
  const styles = readStyles(route, queryStyles as QueryStyles | undefined)
  const dialect: Dialect = { fillPath: fillBraces, serializeQuery: (query) => writeQuery(query, styles) }
  return endpointOf(define('An operation', route, { ...defaults, [DIALECT]: dialect }))
}

/**
 * Gives an `endpoint` function whose types come from the `paths` that `openapi-typescript` generates.
 * @example
 * const api = openapi<paths>()
 * const getPet = api('GET /pet/{petId}', { staleTime: 60_000 })
 */
export function openapi<Paths extends object>(): DefineOperation<Paths> {
  return defineOperation as DefineOperation<Paths>
}
