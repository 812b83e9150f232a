import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const libraryRoot = fileURLToPath(new URL('../..', import.meta.url))

/** The examples import 'fetchwell' by name, which the package's `exports` resolve to `dist/`. */
export function ensureLibraryBuilt() {
  if (existsSync(join(libraryRoot, 'dist/index.mjs'))) return
  execSync('npm run build', { cwd: libraryRoot, stdio: 'inherit' })
}
