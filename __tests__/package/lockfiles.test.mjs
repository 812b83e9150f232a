import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { root } from '../../scripts/root.mjs'

test('no lockfile names a registry, so each installs from the one that its user has set', () => {
  const listed = execFileSync('git', ['ls-files', '*package-lock.json'], { cwd: root, encoding: 'utf8' })
  const lockfiles = listed.trim().split('\n')
  assert.ok(lockfiles.includes('package-lock.json'))

  for (const path of lockfiles) {
    const { packages } = JSON.parse(readFileSync(join(root, path), 'utf8'))
    const withHost = Object.keys(packages).filter((name) => packages[name].resolved?.includes('://'))
    assert.deepEqual(withHost, [], `${path} holds download addresses`)
  }
})
