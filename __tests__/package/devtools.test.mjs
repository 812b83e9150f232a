// The build of a Next app is checked in browser/next-server.test.mjs.
import assert from 'node:assert/strict'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import * as esbuild from 'esbuild'
import * as vite from 'vite'
import { pack } from '../../scripts/pack.mjs'

const folder = join(pack().project, 'devtools')
const external = ['react', 'use-sync-external-store/shim']

const BUNDLERS = {
  async esbuild(input, mode) {
    const define = { 'process.env.NODE_ENV': JSON.stringify(mode) }
    const options = { bundle: true, minify: true, write: false, format: 'esm', external, define }
    return (await esbuild.build({ entryPoints: [input], ...options })).outputFiles[0].text
  },
  async Vite(input, mode) {
    process.env.NODE_ENV = mode
    const build = { write: false, rolldownOptions: { input, external } }
    const { output } = await vite.build({ root: folder, mode, configFile: false, logLevel: 'error', build })
    return output.map(({ code }) => code).join('')
  },
}

function app(panel) {
  const file = join(folder, 'app.js')
  mkdirSync(folder, { recursive: true })
  writeFileSync(file, `import { useFetch } from 'fetchwell'\n${panel}\nconsole.log(useFetch, Devtools)\n`)
  return file
}

for (const [name, bundle] of Object.entries(BUNDLERS)) {
  const importing = (entry, mode) => bundle(app(`import { Devtools } from '${entry}'`), mode)

  test(`${name} leaves all of the panel out of a production bundle`, async () => {
    const without = await bundle(app('const Devtools = () => null'), 'production')
    const code = await importing('fetchwell/devtools', 'production')
    assert.doesNotMatch(code, /devtools|attachShadow/i)
    // The minifier may choose other names.
    assert.ok(Math.abs(code.length - without.length) < 100, `${code.length} bytes, and ${without.length} without`)
  })

  test(`${name} keeps it in development, and from the production entry`, async () => {
    assert.match(await importing('fetchwell/devtools', 'development'), /attachShadow/)
    assert.match(await importing('fetchwell/devtools/production', 'production'), /attachShadow/)
  })
}
