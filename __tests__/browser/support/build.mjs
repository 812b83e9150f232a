import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, before } from 'node:test'
import react from '@vitejs/plugin-react'
import { build } from 'vite'
import { ensureLibraryBuilt, libraryRoot } from '../../../examples/shared/library.mjs'

/**
 * Builds the Vite app at `path` in the checkout before the calling file's tests, and returns the folder that it will be in.
 * StrictMode mounts twice, and React warns, only when `mode` is 'development'.
 */
export function setUpBuild(path, { mode, plugins = [] }) {
  const outDir = mkdtempSync(join(tmpdir(), 'fetchwell-app-'))
  before(async () => {
    ensureLibraryBuilt()
    process.env.NODE_ENV = mode
    await build({
      root: join(libraryRoot, path),
      mode,
      configFile: false,
      logLevel: 'error',
      plugins: [...plugins, react()],
      build: { outDir, minify: false },
    })
  })
  after(() => rmSync(outDir, { recursive: true, force: true }))
  return outDir
}
