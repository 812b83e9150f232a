import { isPlain } from '../base/kind'
import type { HeadersInput } from './options'

export function toHeaders(input: HeadersInput | undefined): Headers {
  try {
    const given = isPlain(input)
      ? Object.entries(input)
          .filter(([, value]) => (value ?? null) !== null)
          // An object's names and values go out with commas between them, as OpenAPI has it for a header.
          .map(([name, value]) => [name, isPlain(value) ? Object.entries(value) : value])
      : input
    return new Headers(given as HeadersInit)
  } catch {
    // The runtime's own message quotes the value, which may be a secret.
    throw new TypeError('a header has a name or value that HTTP does not allow')
  }
}

/** Call it last, since an `Accept` from anywhere else wins. */
export function askForType(accept: string | false | undefined, headers: Headers | undefined): void {
  if (accept && !headers!.has('accept')) headers!.set('accept', accept)
}
