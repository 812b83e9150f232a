import assert from 'node:assert/strict'
import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { pack } from '../../scripts/pack.mjs'
import { root } from '../../scripts/root.mjs'
import { codeBlocks, compileBlocks } from './support/code-blocks.mjs'
import { createProject } from './support/project.mjs'

const GLOBALS = '__tests__/types/docs-globals.d.ts'

const project = createProject({ borrow: true })
cpSync(pack().installed, join(project.folder, 'node_modules/fetchwell'), { recursive: true })

test('a mistake in a code block is reported at its line in the doc', () => {
  const sample = [
    '```tsx',
    "import { useFetch } from 'fetchwell'",
    "const useCount = () => useFetch<number>('/count')",
    '```',
    '```sh',
    'npm test',
    '```',
    '1. Each block stands alone:',
    '   ```ts',
    "   import { useFetchh } from 'fetchwell'",
    '   useCount()',
    '   ```',
  ]
  const errors = compileBlocks(project, codeBlocks('sample.md', sample.join('\n')))
  assert.deepEqual(
    errors.map((error) => error.split(': ')[0]),
    ['sample.md:10', 'sample.md:11'],
  )
})

test('the code blocks of the docs compile against the packed build', async (t) => {
  const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'))
  const docs = ['README.md', 'CONTRIBUTING.md', ...pages.map((name) => `docs/${name}`)]
  const blocks = docs.flatMap((doc) => codeBlocks(doc, readFileSync(join(root, doc), 'utf8')))
  assert.notEqual(blocks.length, 0, 'The docs hold no ts or tsx block')

  project.copy(GLOBALS, GLOBALS)
  const errors = compileBlocks(project, blocks, [GLOBALS])
  for (const file of new Set([GLOBALS, ...blocks.map(({ doc }) => doc)])) {
    await t.test(file, () => {
      const own = errors.filter((error) => error.startsWith(`${file}:`))
      assert.ok(own.length === 0, own.join('\n'))
    })
  }
})
