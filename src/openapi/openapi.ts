import { UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import { define, endpointOf } from '../extend'
import { DIALECT, type Dialect } from '../extend/http'
import { fillBraces, PREFIXES } from './path'
import { DELIMITERS, writeQuery } from './query'
import { type PathStyle, type QueryStyle, readStyles } from './styles'
import type { DefineOperation } from './types'

function defineOperation(route: unknown, options: unknown = {}): unknown {
  if (typeof route !== 'string' || !/^[a-z]+ +\S/i.test(route))
    throw new UsageError(`An operation needs a method and a path, as in 'GET /pets/{id}', not ${String(route)}.`)
  if (!isPlain(options)) throw new UsageError(`The options of ${route} must be an object.`)
  const { pathStyles, queryStyles, ...defaults } = options
  const inPath = readStyles<PathStyle>(route, 'pathStyles', pathStyles, PREFIXES, ['explode'])
  const inQuery = readStyles<QueryStyle>(route, 'queryStyles', queryStyles, DELIMITERS, ['explode', 'allowReserved'])
  const dialect: Dialect = {
    // The types describe the JSON wherever an operation offers it.
    accept: 'application/json, */*;q=0.8',
    fillPath: (template, params, missing) => fillBraces(template, params, missing, inPath),
    serializeQuery: (query) => writeQuery(query, inQuery),
  }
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
