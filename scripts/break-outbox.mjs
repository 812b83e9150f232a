// Breaks a copy of the outbox in one way at a time, and fails unless its model test notices each.
// An argument picks the breaks that have it in their name.

import { spawnSync } from 'node:child_process'
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from './root.mjs'

/** Each is a file of `src/offline`, some of its text, and what to put in place of that. */
const BREAKS = {
  'each attempt has a new key': [
    'calls.ts',
    'headers.set(header, row.key)',
    'headers.set(header, row.key + row.attempts)',
  ],
  'the owner is not checked before fetch': ['sender.ts', ' && !shown!.ended && queue.isOwner(this.owner)', ''],
  "another owner's items are shown": ['queue.ts', '!item.update && row.owner === this.owner &&', '!item.update &&'],
  'the newest item goes first': [
    'queue.ts',
    'of items.values()) if (item.row.owner',
    'of [...items.values()].reverse()) if (item.row.owner',
  ],
  'an item is dropped after a network failure': [
    'sender.ts',
    'else if (result.aborted)',
    "else if (result.error.name === 'NetworkError') ledger.remove(item)\nelse if (result.aborted)",
  ],
  'stored resolves before the write': ['outbox.ts', 'await item?.placed', 'if (item) return true'],
  'answers land beneath an attempted item': ['queued-update.ts', ' && item.row.sentAt === undefined', ''],
  'a first load is patched blindly': ['queued-update.ts', 'isInDoubt || isCreated ? careful : updater', 'updater'],
  'temporary ids are not replaced': ['users.ts', 'fate === false ? undefined : unpack(fate)', 'undefined'],
  "a tab ignores other tabs' writes when it adds": [
    'ledger.ts',
    'this.head = head\n',
    'this.head = this.hasRead ? { ...head, slots: old.slots } : head\n',
  ],
}

const copy = join(root, '.scratch/broken')
const entries = { '^fetchwell$': join(copy, 'index.ts'), '^fetchwell/(.*)$': join(copy, '$1/index.ts') }

for (const [name, [file, text, replacement]] of Object.entries(BREAKS)) {
  if (!name.includes(process.argv[2] ?? '')) continue
  cpSync(join(root, 'src'), copy, { recursive: true })
  const path = join(copy, 'offline', file)
  const source = readFileSync(path, 'utf8')
  if (!source.includes(text)) throw new Error(`${file} no longer has the text for "${name}".`)
  writeFileSync(path, source.replace(text, replacement))
  const { stderr } = spawnSync('npx', ['jest', '-i', '__tests__/offline/model'], {
    cwd: root,
    encoding: 'utf8',
    env: { MODEL_RUNS: '200', ...process.env, BUILT_ENTRIES: JSON.stringify(entries) },
  })
  const finding = /\+ +"(seed \d+: .{1,60})/.exec(stderr)?.[1]
  console.log(`${finding ? 'caught' : 'MISSED'}: ${name}${finding ? ` (${finding})` : ''}`)
  if (!finding) process.exitCode = 1
}
rmSync(copy, { recursive: true })
