import { execFileSync, execSync, spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ensureLibraryBuilt, libraryRoot } from '../shared/library.mjs'

const cwd = fileURLToPath(new URL('.', import.meta.url))
const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1' }
const nextBin = join(cwd, 'node_modules/next/dist/bin/next')

const INSTALL_INPUTS = ['../../dist', '../../package.json', 'package.json', 'package-lock.json']
const BUILD_INPUTS = [...INSTALL_INPUTS, 'app', 'next.config.mjs', 'tsconfig.json']

function filesIn(path) {
  return statSync(path).isFile()
    ? [path]
    : readdirSync(path)
        .sort()
        .flatMap((name) => filesIn(join(path, name)))
}

/** Runs `make`, unless it has made `folder` from these very `inputs` before. So several test files share one build. */
function unlessCurrent(folder, inputs, make) {
  const hash = createHash('sha256')
  for (const file of inputs.flatMap((path) => filesIn(join(cwd, path)))) hash.update(file).update(readFileSync(file))
  const digest = hash.digest('hex')
  const stamp = join(cwd, folder, '.made-from')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return
  rmSync(stamp, { force: true })
  make()
  writeFileSync(stamp, digest)
}

/**
 * Installs the locked dependencies and a tarball of fetchwell. A link would make fetchwell load the repository's
 * React instead of this app's, and a saved tarball would change the lockfile with every build.
 */
export function install() {
  ensureLibraryBuilt()
  const { name, version } = JSON.parse(readFileSync(join(libraryRoot, 'package.json'), 'utf8'))
  const npm = (command) => execSync(`npm ${command} --loglevel=error`, { cwd, stdio: 'inherit' })
  unlessCurrent('node_modules', INSTALL_INPUTS, () => {
    mkdirSync(join(cwd, '.scratch'), { recursive: true })
    npm('pack ../.. --ignore-scripts --pack-destination .scratch')
    npm(`install ./.scratch/${name}-${version}.tgz --no-save --include=dev --no-audit --no-fund`)
  })
}

export function build() {
  unlessCurrent('.next', BUILD_INPUTS, () =>
    execFileSync(process.execPath, [nextBin, 'build'], { cwd, env, stdio: 'inherit' }),
  )
}

/** Runs the built app against the backend at `apiUrl`, and returns its process. */
export function start({ port, apiUrl }) {
  return spawn(process.execPath, [nextBin, 'start', '--hostname', '127.0.0.1', '--port', String(port)], {
    cwd,
    env: { ...env, API_URL: apiUrl },
  })
}
