import { isServer } from './runtime'

const FIRST_COPY = /*#__PURE__*/ Symbol.for('fetchwell.firstCopy')
let hasLooked = false

/**
 * For development builds: warns if another copy of the library is in use, since providers, settings and stores do not
 * reach from one to the other. A server is let off, as frameworks load one for each of their layers.
 */
export function warnOfOtherCopy(): void {
  if (hasLooked || isServer()) return
  hasLooked = true
  const page = globalThis as { [FIRST_COPY]?: true }
  if (page[FIRST_COPY]) {
    console.warn(
      'fetchwell: two copies of the library are loaded, so hooks of one do not see the FetchProvider, configure(), ' +
        'fetcher or stores of the other. Either it is both imported and required (ESM and CommonJS), or two versions are installed.',
    )
  }
  page[FIRST_COPY] = true
}
