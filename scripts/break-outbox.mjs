// Breaks a copy of the outbox in one way at a time, and fails unless its model test notices each.
// An argument picks the breaks that have it in their name. `--check` only verifies that each break's text is still there.

import { spawnSync } from 'node:child_process'
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { root } from './root.mjs'

/** Each is a file of `src/offline`, some of its text, and what to put in place of that. */
const BREAKS = {
  'each attempt has a new key': [
    'calls.ts',
    'headers.set(header, row.key)',
    'headers.set(header, row.key + row.attempts)',
  ],
  'the owner is not checked before fetch': [
    'sender.ts',
    'host.maySend(leadership.owner) && leadership.isLeader && !shown!.ended',
    'leadership.isLeader',
  ],
  "another owner's items are shown": ['display.ts', 'item.row.owner === this.owner && ', ''],
  'the newest item goes first': [
    'ledger.ts',
    'of this.items.values()) if (item.row.owner',
    'of [...this.items.values()].reverse()) if (item.row.owner',
  ],
  'an item is dropped after a network failure': [
    'sender.ts',
    'if (result.aborted)',
    "if (result.error!.name === 'NetworkError') ledger.discard(item)\nelse if (result.aborted)",
  ],
  'stored resolves before the write': ['queue.ts', "while (item?.state === 'new')", 'if (item) return true\nif (item)'],
  'answers land beneath an attempted item': ['shown-item.ts', ' && item.row.sentAt === undefined', ''],
  'a first load is patched blindly': ['shown-item.ts', '(isInDoubt || realId !== undefined)', 'false'],
  'temporary ids are not replaced': [
    'ledger.ts',
    'if (hasRealId(this.fates.get(id))) return',
    'if (fate[1] !== false) return',
  ],
  "a tab ignores other tabs' writes when it adds": [
    'sync.ts',
    'this.head = head\n',
    'this.head = this.hasRead ? { ...head, slots: old.slots } : head\n',
  ],
}

const { values, positionals } = parseArgs({ options: { check: { type: 'boolean' } }, allowPositionals: true })

for (const [name, [file, text]] of Object.entries(BREAKS)) {
  if (readFileSync(join(root, 'src/offline', file), 'utf8').includes(text)) continue
  console.error(`${file} no longer has the text for "${name}".`)
  process.exitCode = 1
}
if (values.check || process.exitCode) process.exit()

const copy = join(root, '.scratch/broken')
const entries = { '^fetchwell$': join(copy, 'index.ts'), '^fetchwell/(.*)$': join(copy, '$1/index.ts') }

for (const [name, [file, text, replacement]] of Object.entries(BREAKS)) {
  if (!name.includes(positionals[0] ?? '')) continue
  cpSync(join(root, 'src'), copy, { recursive: true })
  const path = join(copy, 'offline', file)
  writeFileSync(path, readFileSync(path, 'utf8').replace(text, replacement))
  const { stderr } = spawnSync('npx', ['jest', '-i', '__tests__/offline/model'], {
    cwd: root,
    encoding: 'utf8',
    env: { MODEL_RUNS: '200', ...process.env, BUILT_ENTRIES: JSON.stringify(entries) },
  })
  const finding = /\+ +"(seed \d+: .{1,60})/.exec(stderr)?.[1]
  console.log(`${finding ? 'caught' : 'MISSED'}: ${name}${finding ? ` (${finding})` : ''}`)
  if (!finding) process.exitCode = 1
}
rmSync(copy, { recursive: true, force: true })
