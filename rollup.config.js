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
const isForClients = ({ isEntry, name }) => isEntry && /^(index|entities|autosave|devtools.*)$/.test(name)
const banner = (chunk) => (isForClients(chunk) ? "'use client';" : '')

/**
 * A server component hands the browser the very file that it imported, while client components import the browser
 * build. Two copies would have two contexts, so it gets a file that imports the entry again by its name.
 */
const forServerComponents = {
  name: 'for-server-components',
  generateBundle(_, chunks) {
    for (const { name, exports } of Object.values(chunks).filter(isForClients)) {
      const entry = name === 'index' ? 'fetchwell' : `fetchwell/${name.replace('-', '/')}`
      const source = `'use client';\nexport { ${exports.join(', ')} } from '${entry}';\n`
      this.emitFile({ type: 'asset', fileName: `react-server/${name}.mjs`, source })
    }
  },
}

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
  {
    input,
    external,
    plugins: [compile(entries, false), clean],
    output: [{ ...script('es', 'mjs'), plugins: [forServerComponents] }, script('cjs', 'js')],
  },
  { input, external, plugins: [compile(entries, true)], output: script('es', 'mjs', 'dist/browser') },
  { input, external, plugins: [dts()], output: [output('es', 'd.mts'), output('es', 'd.ts')] },
]
