// Prints the first release of the outbox, with its core and plugins, as a script that defines `released`.
// It prints nothing in a checkout without that commit.

import { execFileSync, spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { root } from '../../../scripts/root.mjs'

const archive = spawnSync('git', ['archive', '9f737de', 'src'], { cwd: root, maxBuffer: Infinity })
if (archive.status === 0) {
  mkdirSync(join(root, '.scratch'), { recursive: true })
  const folder = mkdtempSync(join(root, '.scratch/released-'))
  try {
    execFileSync('tar', ['-x', '-C', folder], { input: archive.stdout })
    const contents = `export * from './core'; export * from './plugins'; export { outbox } from './offline/outbox'`
    const { outputFiles } = buildSync({
      stdin: { contents, resolveDir: join(folder, 'src') },
      bundle: true,
      write: false,
      globalName: 'released',
      define: { 'process.env.NODE_ENV': '"production"' },
    })
    process.stdout.write(outputFiles[0].text)
  } finally {
    rmSync(folder, { recursive: true })
  }
}
