// Runs the browser tests in each browser: node scripts/test-browser.mjs [--browser=<name>] [--source] [files]
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { ensureLibraryBuilt } from '../examples/shared/library.mjs'
import { BROWSER_NAMES } from './browsers.mjs'
import { root } from './root.mjs'

/** By the start of its name, the browsers that a file runs in, unless it is asked for by name. Any other runs in all. */
const BROWSERS_FOR = [
  // These test an example's own logic, a compiler, a framework or a start script, whatever the browser.
  [/^(blog|compiler|devtools-examples|next|redux|start|todos)\b/, ['chromium']],
  // This needs a keyboard and more of Playwright's API than WebKit has here.
  [/^devtools\b/, ['chromium', 'firefox']],
]
const browsersFor = (file) => BROWSERS_FOR.find(([pattern]) => pattern.test(file))?.[1] ?? BROWSER_NAMES

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    browser: { type: 'string', multiple: true, default: BROWSER_NAMES },
    name: { type: 'string' },
    source: { type: 'boolean' },
  },
})
const unknown = values.browser.find((name) => !BROWSER_NAMES.includes(name))
if (unknown !== undefined) {
  console.error(`--browser is one of ${BROWSER_NAMES.join(', ')}, not "${unknown}".`)
  process.exit(2)
}

function filesFor(browser) {
  if (positionals.length > 0) return positionals
  const folder = join(root, '__tests__/browser')
  return readdirSync(folder)
    .filter((file) => file.endsWith('.test.mjs') && browsersFor(file).includes(browser))
    .map((file) => join(folder, file))
}

if (values.source) process.env.TEST_SOURCE = '1'
else ensureLibraryBuilt()
const filter = values.name ? [`--test-name-pattern=${values.name}`] : []
for (const browser of values.browser) {
  console.log(`# In ${browser}`)
  const { status } = spawnSync(process.execPath, ['--test', '--test-concurrency=1', ...filter, ...filesFor(browser)], {
    stdio: 'inherit',
    env: { ...process.env, TEST_BROWSER: browser },
  })
  if (status !== 0) process.exitCode = 1
}
