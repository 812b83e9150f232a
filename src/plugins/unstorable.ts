// For development builds: says why an entry is not stored.

import { kindOf } from '../base/kind'
import { perObject } from '../base/weak'
import type { Entry } from '../extend'

/** The first value in `data` that the storage would change, and its path. */
function describe(data: unknown, keeps: (value: unknown) => boolean): string {
  const visited = new Set<unknown>()
  let path = 'data'
  while (!visited.has(data)) {
    visited.add(data)
    const kind = kindOf(data)
    const parts = kind === 'Object' || kind === 'Array' ? Object.entries(data as object) : []
    const part = parts.find(([, value]) => (value !== undefined || kind === 'Array') && !keeps(value))
    if (!part) {
      const isNamed = data === undefined || kind === 'Number'
      return `${path} (${isNamed ? String(data) : ((data as object).constructor?.name ?? kind)})`
    }
    path += kind === 'Array' ? `[${part[0]}]` : `.${part[0]}`
    data = part[1]
  }
  return `${path} (a cycle)`
}

const namedIn = /*#__PURE__*/ perObject((_cache: object) => new Set<string>())

/** Once for each key of a cache. */
export function warnOfUnstorable({ cache, key }: Entry, data: unknown, keeps: (value: unknown) => boolean): void {
  if (namedIn(cache).has(key)) return
  namedIn(cache).add(key)
  const advice = keeps(new Date()) ? 'Use plain data' : 'Use JSON values or indexedDbStorage()'
  console.warn(
    `fetchwell: persist leaves out ${key}, because ${describe(data, keeps)} would not come back as it is. ` +
      `${advice}, or leave the entry out with filter.`,
  )
}
