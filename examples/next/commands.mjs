import { execFileSync, execSync, spawn } from 'node:child_process'
import { mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ensureLibraryBuilt, libraryRoot } from '../shared/library.mjs'

const cwd = fileURLToPath(new URL('.', import.meta.url))
const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1' }
const nextBin = join(cwd, 'node_modules/next/dist/bin/next')

/**
 * Installs the locked dependencies and a tarball of fetchwell. A link would make fetchwell load the repository's
 * React instead of this app's, and a saved tarball would change the lockfile with every build.
 */
export function install() {
  ensureLibraryBuilt()
  const { name, version } = JSON.parse(readFileSync(join(libraryRoot, 'package.json'), 'utf8'))
  const npm = (command) => execSync(`npm ${command} --loglevel=error`, { cwd, stdio: 'inherit' })
  mkdirSync(join(cwd, '.scratch'), { recursive: true })
  npm('pack ../.. --ignore-scripts --pack-destination .scratch')
  npm(`install ./.scratch/${name}-${version}.tgz --no-save --include=dev --no-audit --no-fund`)
}

export function build() {
  execFileSync(process.execPath, [nextBin, 'build'], { cwd, env, stdio: 'inherit' })
}

/** Runs the built app against the backend at `apiUrl`, and returns its process. */
export function start({ port, apiUrl }) {
  return spawn(process.execPath, [nextBin, 'start', '--hostname', '127.0.0.1', '--port', String(port)], {
    cwd,
    env: { ...env, API_URL: apiUrl },
  })
}
