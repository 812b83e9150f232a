const { rmSync } = require('node:fs')
const { dts } = require('rollup-plugin-dts')
const { compile } = require('./scripts/build/compile.mjs')

const input = {
  index: 'src/index.ts',
  core: 'src/core/index.ts',
  entities: 'src/entities/index.ts',
  plugins: 'src/plugins/index.ts',
  openapi: 'src/openapi/index.ts',
  collections: 'src/collections/index.ts',
  autosave: 'src/autosave/index.ts',
  batch: 'src/batch/index.ts',
  streams: 'src/streams/index.ts',
  devtools: 'src/devtools/index.ts',
  'devtools-production': 'src/devtools/production.ts',
  offline: 'src/offline/index.ts',
}
const external = ['react', 'use-sync-external-store/shim', 'eventsource-parser']

// The other entries must load in a server component.
const banner = ({ isEntry, name }) =>
  isEntry && /^(index|entities|autosave|devtools.*)$/.test(name) ? "'use client';" : ''

/** Every entry imports the same chunks, so that they share one default client. */
const output = (format, extension, dir = 'dist') => ({
  dir,
  format,
  entryFileNames: `[name].${extension}`,
  chunkFileNames: `chunks/[name]-[hash].${extension}`,
})
const script = (...args) => ({ ...output(...args), banner, sourcemap: true })

const clean = { name: 'clean', buildEnd: (error) => error || rmSync('dist', { recursive: true, force: true }) }
const entries = Object.values(input)

module.exports = [
  { input, external, plugins: [compile(entries, false), clean], output: [script('es', 'mjs'), script('cjs', 'js')] },
  { input, external, plugins: [compile(entries, true)], output: script('es', 'mjs', 'dist/browser') },
  { input, external, plugins: [dts()], output: [output('es', 'd.mts'), output('es', 'd.ts')] },
]
