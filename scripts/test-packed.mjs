// Runs the Jest suite on the packed build, as a production bundle holds it: node scripts/test-packed.mjs [Jest arguments]
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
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
]

const { installed, project } = pack()
const outdir = join(project, 'production')

// Only the library is put in production mode. React stays in development, since its production build has no `act`.
buildSync({
  entryPoints: readdirSync(installed, { recursive: true })
    .filter((file) => file.endsWith('.js'))
    .map((file) => join(installed, file)),
  outbase: installed,
  outdir,
  format: 'cjs',
  platform: 'node',
  define: { 'process.env.NODE_ENV': '"production"' },
  minify: true,
  sourcemap: true,
})

/** The file that a production bundler's `require` takes from a target in `exports`. */
function fileOf(target) {
  if (typeof target === 'string') return target
  return fileOf(Object.entries(target).find(([condition]) => /^(production|require|default)$/.test(condition))[1])
}

const { exports } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'))
const entries = Object.entries(exports)
  .filter(([path]) => path !== './package.json')
  .map(([path, target]) => [`^fetchwell${path.slice(1)}$`, join(outdir, fileOf(target))])

const env = { ...process.env, BUILT_ENTRIES: JSON.stringify(Object.fromEntries(entries)) }
const others = `--testNamePattern=^(?![^]*(${DEVELOPMENT_ONLY.join('|')}))`
run('npm', ['test', '--', others, ...process.argv.slice(2)], { cwd: root, env })
