// Runs the Jest suite on the packed build, as a production bundle holds it: node scripts/test-packed.mjs [Jest arguments]
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { transformSync } from 'esbuild'
import { pack } from './pack.mjs'
import { root } from './root.mjs'
import { run } from './run.mjs'

/** Parts of the titles of tests that expect what a production build leaves out. A new test says "development". */
const DEVELOPMENT_ONLY = [
  'development',
  "only the page's origin gets the client's headers",
  "the client's headers go to its own origins only, with one warning",
  "a middleware that sends the request elsewhere does not take the client's headers along",
  'params that no segment takes give one warning',
  'a shape that matches nothing gives one warning',
  // These check a programmer's constant options.
  'a getNext that is missing or throws is a UsageError',
  'a plugin that was not called says so',
  'a task that was called already is told apart from a missing input',
  'a task needs a type and a function',
  'bad input from plain JavaScript (definition|source|\\w+ is no option)',
  'bad input .*"(normalize|deps|poll)"',
  'defining GET /a with .*"select"',
  'one that is no function is refused',
  'the config .* is a UsageError',
  'a mistake in the definition is refused: .("/a"|null)',
  'bad arguments are errors',
  'an unknown type is a UsageError',
  'bad options are refused: \\d',
]

const { installed, project } = pack()
const converted = (file) => join(project, 'production', file.replace(/\.mjs$/, '.js'))

// Only the library is put in production mode. React stays in development, since its production build has no `act`.
// Bundlers take the ES modules, so those are what is minified, and turned into the CommonJS that Jest loads.
for (const file of readdirSync(installed, { recursive: true }).filter((name) => name.endsWith('.mjs'))) {
  const source = readFileSync(join(installed, file), 'utf8').replaceAll(".mjs'", ".js'")
  const { code } = transformSync(source, {
    format: 'cjs',
    define: { 'process.env.NODE_ENV': '"production"' },
    minify: true,
    sourcemap: 'inline',
    sourcefile: join(installed, file),
  })
  mkdirSync(dirname(converted(file)), { recursive: true })
  writeFileSync(converted(file), code)
}

/** The file that a production bundler takes from a target in `exports`. */
function fileOf(target) {
  if (typeof target === 'string') return target
  return fileOf(Object.entries(target).find(([condition]) => /^(production|import|default)$/.test(condition))[1])
}

const { exports } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'))
const entries = Object.entries(exports)
  .filter(([path]) => path !== './package.json')
  .map(([path, target]) => [`^fetchwell${path.slice(1)}$`, converted(fileOf(target))])

const env = { ...process.env, BUILT_ENTRIES: JSON.stringify(Object.fromEntries(entries)) }
const others = `--testNamePattern=^(?![^]*(${DEVELOPMENT_ONLY.join('|')}))`
run('npm', ['test', '--', others, ...process.argv.slice(2)], { cwd: root, env })
