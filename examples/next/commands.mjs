import { execFileSync, execSync, spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { pack } from '../../scripts/pack.mjs'

const cwd = fileURLToPath(new URL('.', import.meta.url))
const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1' }
const nextBin = join(cwd, 'node_modules/next/dist/bin/next')

const STAMP = '.made-from'
const BUILD_INPUTS = [`node_modules/${STAMP}`, 'app', 'next.config.mjs', 'tsconfig.json']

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
  const stamp = join(cwd, folder, STAMP)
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
  // Packed in a copy. In the checkout, npm 10 would rebuild dist/ under whatever else is reading it.
  const tarball = relative(cwd, pack().tarball)
  unlessCurrent('node_modules', [tarball, 'package.json', 'package-lock.json'], () =>
    execSync(`npm install ${tarball} --no-save --include=dev --no-audit --no-fund --loglevel=error`, {
      cwd,
      stdio: 'inherit',
    }),
  )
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
