import { isPlain } from '../base/kind'
import type { HeadersInput, HttpConfig } from './options'

export function toHeaders(input: HeadersInput | undefined): Headers {
  try {
    const given = isPlain(input) ? Object.entries(input).filter(([, value]) => (value ?? null) !== null) : input
    return new Headers(given as HeadersInit)
  } catch {
    // The runtime's own message quotes the value, which may be a secret.
    throw new TypeError('a header has a name or value that HTTP does not allow')
  }
}

const warned = /*#__PURE__*/ new WeakSet<HttpConfig>()

function originOf(url: string): string {
  // Without a page, every relative URL shares one origin that no real host has.
  const { protocol, host } = new URL(url, globalThis.location?.host ? location.href : 'http://relative.invalid')
  return `${protocol}//${host}`
}

/** Whether the client's headers may go to a URL. It is resolved first, so `//host` and `/\host` cannot slip by. */
export function mayReceiveHeaders(config: HttpConfig, url: string): boolean {
  const origin = originOf(url)
  const known = [config.baseURL ?? '', ...(config.origins ?? [])].some((own) => originOf(own) === origin)
  if (process.env.NODE_ENV !== 'production' && !known && !warned.has(config)) {
    warned.add(config)
    console.warn(
      `fetchwell: the client's headers were not sent to ${origin}. List it in \`origins\` if they should be.`,
    )
  }
  return known
}
