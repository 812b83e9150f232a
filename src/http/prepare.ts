import { encodeBody, type Payload } from './body'
import { blame, UsageError } from '../base/errors'
import { toHeaders } from './headers'
import { DIALECT, type Dialect, type HttpConfig, type RequestOptions } from './options'
import { buildSearch, fillPath, splitUrl } from './url'

/** A request that is checked and fixed: nothing that the caller changes afterwards can reach it. */
export interface Prepared {
  method: string
  template: string
  path: string
  search: string
  /** Method and path, for messages. It leaves out the query, which may hold a secret. */
  label: string
  payload: Payload | undefined
  headers: Headers | undefined
  /** The `Accept` to send if the app has set none. It is no part of the key. */
  accept: string | false | undefined
  options: RequestOptions
  /** Its response is read as it arrives. */
  isStream?: boolean
}

export function isSafeMethod(method: string): boolean {
  return method === 'GET' || method === 'HEAD'
}

let hasWarned = false

/** In axios, `params` is the query. An update is let off, since its params may be for its targets. */
function warnOfIdleParams(method: string, template: string, params: object | undefined): void {
  if (hasWarned || !isSafeMethod(method) || /(^|\/):/.test(template) || !Object.keys(params ?? {}).length) return
  hasWarned = true
  console.warn(`fetchwell: ${method} ${template} has no :name segment for its params. For a query string, use query.`)
}

/** Throws a `UsageError` for a request that cannot be sent. */
export function prepare(config: HttpConfig, url: string, options: RequestOptions, defaultMethod = 'GET'): Prepared {
  const { method: written, template, search = '' } = splitUrl(url)
  const method = (options.method ?? written ?? defaultMethod).toUpperCase()
  const { body, headers, type } = options
  const dialect = (options as { [DIALECT]?: Dialect })[DIALECT]
  try {
    const path = (dialect ?? { fillPath }).fillPath(template, options.params, (name) => {
      const advice =
        process.env.NODE_ENV !== 'production'
          ? ', which cannot be empty, "." or "..". Pass null as the source until you have it'
          : ''
      throw new UsageError(`${method} ${template} needs params.${name}${advice}.`)
    })
    if (process.env.NODE_ENV !== 'production' && !dialect) warnOfIdleParams(method, template, options.params)
    const hasBody = body !== undefined && body !== null
    if (hasBody && isSafeMethod(method))
      throw new TypeError(
        `${method} takes no body${process.env.NODE_ENV !== 'production' ? '. Use POST, or a query' : ''}`,
      )
    if (process.env.NODE_ENV !== 'production' && type && !/^(json|text|blob|arrayBuffer)$/.test(type))
      throw new TypeError(`"${type}" is not a response type`)
    return {
      method,
      template,
      path,
      search: buildSearch(search, options.query, dialect ?? config),
      label: `${method} ${path}`,
      payload: hasBody ? encodeBody(body, config) : undefined,
      headers: headers && toHeaders(headers),
      accept: type ? type === 'json' && 'application/json' : dialect?.accept,
      options,
    }
  } catch (cause) {
    throw blame(`${method} ${template} cannot be sent`, cause)
  }
}
