import { transformSync } from '@swc/core'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'

export const root = join(__dirname, '../..')
export const readPage = (page: string) => readFileSync(join(root, page), 'utf8')

/** The code blocks between a heading and the next. */
export function blocksUnder(page: string, heading: string) {
  const section = readPage(page)
    .split(/^#+ /m)
    .find((text) => text.startsWith(`${heading}\n`))
  const blocks = [...(section ?? '').matchAll(/^```\w+\n([\s\S]*?)^```$/gm)].map(([, code]) => code)
  if (!blocks.length) throw new Error(`${page} has no code under "${heading}".`)
  return blocks
}

/** Runs a page's own code as a module, and returns its exports. `scope` gives the names that it leaves to the app. */
export function runBlock(page: string, heading: string, scope = {}, index = 0) {
  const { code } = transformSync(blocksUnder(page, heading)[index], {
    jsc: {
      target: 'es2022',
      parser: { syntax: 'typescript', tsx: true },
      transform: { react: { runtime: 'automatic' } },
    },
    module: { type: 'commonjs' },
  })
  const exports = {}
  const names = { require, exports, jest, ...scope }
  new Function(...Object.keys(names), code)(...Object.values(names))
  return exports as Record<string, ReturnType<typeof JSON.parse>>
}
