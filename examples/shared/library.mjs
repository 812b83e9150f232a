import { execSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const libraryRoot = fileURLToPath(new URL('../..', import.meta.url))

const SETTINGS = ['package.json', 'package-lock.json', 'rollup.config.js', 'tsconfig.json']
// The declarations are written last, so a build that was cut short lacks them.
const OUTPUTS = ['dist/index.mjs', 'dist/index.d.ts']

/** Whether the package in `root` has a whole build that is newer than everything it is built from. */
export function isBuilt(root) {
  const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0
  // Folders count too: their time is what tells of a deleted file.
  const sources = ['.', ...readdirSync(join(root, 'src'), { recursive: true })].map((path) => join('src', path))
  return Math.min(...OUTPUTS.map(changedAt)) > Math.max(...[...SETTINGS, ...sources].map(changedAt))
}

/** The examples import 'fetchwell' by name, which the package's `exports` resolve to `dist/`. */
export function ensureLibraryBuilt() {
  if (!isBuilt(libraryRoot)) execSync('npm run build', { cwd: libraryRoot, stdio: 'inherit' })
}
