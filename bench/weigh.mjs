import { SourceMap } from 'node:module'
import { gzipSync } from 'node:zlib'
import { bundle } from './bundle.mjs'
import { originOf } from './origin.mjs'

/** What the module `contents` adds to an app that has React. `sources` maps each file to its minified bytes. */
export async function weigh(contents) {
  const { code, map } = await bundle(contents, { external: ['react', 'react-dom'] })
  const sourceMap = new SourceMap(map)
  const sources = new Map()
  code.split('\n').forEach((line, row) => {
    for (let column = 0; column < line.length; column++) {
      const origin = originOf(sourceMap.findEntry(row, column).originalSource ?? '(bundler)')
      sources.set(origin, (sources.get(origin) ?? 0) + 1)
    }
  })
  return { minified: Buffer.byteLength(code), gzipped: gzipSync(code, { level: 9 }).length, sources }
}
