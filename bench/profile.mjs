import { SourceMap } from 'node:module'
import { originOf } from './origin.mjs'
import { table } from './table.mjs'

function locate({ functionName, url, lineNumber, columnNumber }, sourceMap) {
  const name = functionName || '(anonymous)'
  if (url !== 'bundle.js') return { owner: 'browser', place: name }
  const { originalSource = 'bundle.js', originalLine = 0 } = sourceMap.findEntry(lineNumber, columnNumber)
  const origin = originOf(originalSource)
  if (/^(src|dist)\//.test(origin)) return { owner: 'fetchwell', place: `${name} ${origin}:${originalLine + 1}` }
  return { owner: origin.startsWith('bench/') ? 'benchmark' : origin, place: `${name} ${origin}` }
}

/** Tables of self time per sample: by owner, for our own functions, and for everyone else's. */
export function describeProfiles(profiles, map, sampleCount) {
  const sourceMap = new SourceMap(map)
  const owners = new Map()
  const ours = new Map()
  const others = new Map()
  const add = (totals, key, ms) => totals.set(key, (totals.get(key) ?? 0) + ms)

  for (const { nodes, samples, timeDeltas } of profiles) {
    const places = new Map(nodes.map(({ id, callFrame }) => [id, locate(callFrame, sourceMap)]))
    samples.forEach((id, index) => {
      const { owner, place } = places.get(id)
      if (place === '(idle)') return
      const ms = (timeDeltas[index + 1] ?? 0) / 1000 / sampleCount
      add(owners, owner, ms)
      add(owner === 'fetchwell' ? ours : others, place, ms)
    })
  }

  const total = [...owners.values()].reduce((sum, ms) => sum + ms, 0)
  const top = (title, totals, count) =>
    table(
      [title, 'self ms', 'share'],
      [...totals]
        .sort((a, b) => b[1] - a[1])
        .slice(0, count)
        .map(([name, ms]) => [name, ms.toFixed(2), `${((100 * ms) / total).toFixed(1)}%`]),
    )
  return [top('owner', owners), top('fetchwell', ours, 25), top('elsewhere', others, 15)].join('\n\n')
}
