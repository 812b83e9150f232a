import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { join } from 'node:path'
import { pack } from '../scripts/pack.mjs'
import { root } from '../scripts/root.mjs'

const git = (...args) => execFileSync('git', args, { cwd: root, stdio: 'pipe', maxBuffer: Infinity })

/** The short hash of a commit, branch or tag, or nothing if there is no such thing. */
export function commitOf(name) {
  try {
    return String(git('rev-parse', '--short', '--verify', '--end-of-options', `${name}^{commit}`)).trim()
  } catch {
    return undefined
  }
}

/** Packs a commit as `pack` does the work tree. It is built with the tools that are installed now. */
export function packCommit(commit) {
  const tree = join(root, '.scratch/commits', commit)
  fs.mkdirSync(tree, { recursive: true })
  try {
    execFileSync('tar', ['-x', '-C', tree], { input: git('archive', commit) })
    return pack(tree)
  } finally {
    fs.rmSync(tree, { recursive: true, force: true })
  }
}
