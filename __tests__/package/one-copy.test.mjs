import assert from 'node:assert/strict'
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { buildSync } from 'esbuild'
import { JSDOM, VirtualConsole } from 'jsdom'
import { build } from 'vite'
import { pack } from '../../scripts/pack.mjs'
import { EXPORTS } from './support/contract.mjs'
import { createProject } from './support/project.mjs'

const ENTRIES = Object.keys(EXPORTS)

const project = createProject({ borrow: true })
cpSync(pack().installed, join(project.folder, 'node_modules/fetchwell'), { recursive: true })
project.copy('__tests__/package/mixed')
project.write('required.cjs', `module.exports = [${ENTRIES.map((entry) => `require('${entry}')`)}]`)
project.write(
  'imported.mjs',
  `${ENTRIES.map((entry, index) => `import * as entry${index} from '${entry}'`).join('\n')}
  export default [${ENTRIES.map((_, index) => `entry${index}`)}]`,
)

const app = join(project.folder, 'app.mjs')
const define = { 'process.env.NODE_ENV': '"development"' }
const esbuild = (options) =>
  buildSync({ entryPoints: [app], bundle: true, write: false, define, ...options }).outputFiles[0].text

async function vite() {
  const lib = { entry: app, formats: ['iife'], name: 'app', fileName: () => 'app.js' }
  await build({ root: project.folder, configFile: false, logLevel: 'error', define, build: { lib, minify: false } })
  return readFileSync(join(project.folder, 'dist/app.js'), 'utf8')
}

function runInPage(script) {
  const logs = []
  const virtualConsole = new VirtualConsole()
  for (const level of ['warn', 'error', 'jsdomError']) virtualConsole.on(level, (text) => logs.push(String(text)))
  const { window } = new JSDOM('', { runScripts: 'outside-only', virtualConsole, url: 'http://localhost' })
  window.eval(script)
  const outcome = JSON.parse(window.outcome)
  window.close()
  return { ...outcome, logs }
}

for (const [bundler, bundle] of Object.entries({ esbuild, Vite: vite })) {
  test(`under ${bundler}, a required useFetch sees an imported FetchProvider, and no export is there twice`, async () => {
    assert.deepEqual(runInPage(await bundle()), { shown: 'From the provider', doubled: [], logs: [] })
  })
}

test('a bundler that does not know the module condition gets two copies, and a warning', () => {
  const { shown, doubled, logs } = runInPage(esbuild({ conditions: [] }))
  assert.equal(shown, 'Nothing')
  assert.ok(doubled.includes('useFetch'))
  assert.match(logs.join('\n'), /two copies of the library/)
})

test('plain Node gets two copies, and in development a warning', async () => {
  // Vite's build has set it to production in this process.
  const env = { NODE_ENV: 'development' }
  const { stdout, stderr } = await project.run('node', ['node-main.mjs'], { env, timeout: 60_000 })
  assert.equal(JSON.parse(stdout).shown, 'Nothing')
  assert.match(stderr, /two copies of the library/)
})
