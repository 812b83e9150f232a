/** @jest-environment node */
import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { blocksUnder, root } from './blocks'

const PAGE = 'docs/testing.md'

// MSW does not load under this suite's Jest config, so the recipe runs in a project made from the page's own.
test('the MSW recipe passes under the documented Jest config and environment', () => {
  const [recipe, config] = blocksUnder(PAGE, 'MSW')
  const { moduleNameMapper } = jest.requireActual('../../jest.config.js')
  const toSource = JSON.stringify(moduleNameMapper).replaceAll('<rootDir>', '<rootDir>/../..')
  const files = {
    'jest.config.js': `${config}module.exports.moduleNameMapper = ${toSource}`,
    'environment.js': blocksUnder(PAGE, 'Giving jsdom a fetch')[0],
    'Todos.tsx': blocksUnder(PAGE, 'Testing your components')[0],
    'Todos.test.tsx': `import { Todos } from './Todos'\n${recipe}`,
  }
  mkdirSync(join(root, '.scratch'), { recursive: true })
  const cwd = mkdtempSync(join(root, '.scratch/msw-'))
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text)
    const args = [require.resolve('jest/bin/jest'), '--runInBand', '--no-color']
    const { stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8', timeout: 110_000 })

    expect(stderr).toMatch(/^Tests: +1 passed, 1 total$/m)
    expect(stderr).not.toMatch(/console\.(error|warn)/)
  } finally {
    rmSync(cwd, { recursive: true, force: true })
  }
}, 120_000)
