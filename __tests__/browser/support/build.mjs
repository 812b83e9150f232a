import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, before } from 'node:test'
import react from '@vitejs/plugin-react'
import { build } from 'vite'
import { ensureLibraryBuilt, libraryRoot } from '../../../examples/shared/library.mjs'
import { browserName } from './browser.mjs'
import { recordConsole } from './webkit.mjs'

/** With `--source`, pages import `src/` and not `dist/`, which saves building the library. */
const isFromSource = Boolean(process.env.TEST_SOURCE)
const sourceEntries = [{ find: /^fetchwell(\/.*)?$/, replacement: join(libraryRoot, 'src$1') }]

const consoleRecorder = {
  name: 'console-recorder',
  transformIndexHtml: () => [{ tag: 'script', children: `(${recordConsole})()`, injectTo: 'head-prepend' }],
}

/**
 * Builds the Vite app at `path` in the checkout before the calling file's tests, and returns the folder that it will be in.
 * StrictMode mounts twice, and React warns, only when `mode` is 'development'.
 */
export function setUpBuild(path, { mode, plugins = [] }) {
  const outDir = mkdtempSync(join(tmpdir(), 'fetchwell-app-'))
  before(async () => {
    if (!isFromSource) ensureLibraryBuilt()
    process.env.NODE_ENV = mode
    await build({
      root: join(libraryRoot, path),
      mode,
      configFile: false,
      logLevel: 'error',
      resolve: { alias: isFromSource ? sourceEntries : [] },
      plugins: [...plugins, react(), browserName === 'webkit' && consoleRecorder],
      build: { outDir, minify: false },
    })
  })
  after(() => rmSync(outDir, { recursive: true, force: true }))
  return outDir
}
