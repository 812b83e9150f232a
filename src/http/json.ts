import type { HttpConfig } from './options'
import type { Prepared } from './prepare'

const warned = /*#__PURE__*/ new WeakSet<HttpConfig>()

function warnOfLostDigits(text: string, config: HttpConfig, { label, options }: Prepared): void {
  // Under `normalize`, an id that has lost digits is an error instead.
  if (warned.has(config) || (options as { normalize?: unknown }).normalize || !/\d{16}/.test(text)) return
  // Strings are matched too, so that the digits inside them are passed over.
  for (const [token] of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|\d[\d.e+-]*/gi)) {
    if (!/^\d{16,}$/.test(token) || String(+token) === token) continue
    warned.add(config)
    return console.warn(
      `fetchwell: ${label} sent an integer that loses digits as a JavaScript number. ` +
        'Give the client a `parseJson` that keeps them, or have the server send a string.',
    )
  }
}

/** Reads JSON from a response, as the client wants it read. */
export function parseJson(text: string, config: HttpConfig, request: Prepared): unknown {
  if (config.parseJson) return config.parseJson(text)
  const data: unknown = JSON.parse(text)
  if (process.env.NODE_ENV !== 'production') warnOfLostDigits(text, config, request)
  return data
}
