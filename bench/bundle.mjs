import { build } from 'esbuild'
import { pack } from '../scripts/pack.mjs'
import { root } from '../scripts/root.mjs'
import { packCommit } from './baseline.mjs'

const packed = new Map()

/** Resolves 'fetchwell' to the packed build of a commit or else the work tree, through its `exports` map. */
const packedBuild = (commit) => ({
  name: 'packed-build',
  setup({ onResolve, resolve }) {
    onResolve({ filter: /^fetchwell($|\/)/ }, ({ path, kind, pluginData }) => {
      if (pluginData) return
      if (!packed.has(commit)) packed.set(commit, commit ? packCommit(commit) : pack())
      return resolve(path, { kind, resolveDir: packed.get(commit).project, pluginData: true })
    })
  },
})

/** Bundles the module `contents` for a browser, in production mode. `options` go to esbuild. */
export async function bundle(contents, options, commit) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    outfile: 'bundle.js',
    write: false,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    jsx: 'automatic',
    define: { 'process.env.NODE_ENV': '"production"' },
    legalComments: 'none',
    sourcemap: 'external',
    plugins: [packedBuild(commit)],
    ...options,
  })
  const output = (suffix) => outputFiles.find(({ path }) => path.endsWith(suffix)).text
  return { code: output('.js'), map: JSON.parse(output('.map')) }
}
