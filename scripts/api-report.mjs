// Writes api-report.md from the packed declarations. With --check, fails if the file would change.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { describeApi } from './describe-api.mjs'
import { pack } from './pack.mjs'
import { root } from './root.mjs'

const { values } = parseArgs({ options: { check: { type: 'boolean' } } })
const file = join(root, 'api-report.md')
const report = `# Public API

Written by \`node scripts/api-report.mjs\` from the packed declarations, so that any change to the API shows in a diff.

${describeApi(pack().installed)}
`

if (!values.check) {
  writeFileSync(file, report)
} else if (existsSync(file) && readFileSync(file, 'utf8') === report) {
  console.log('api-report.md is up to date.')
} else {
  spawnSync('diff', ['-uN', file, '-'], { input: report, stdio: ['pipe', 'inherit', 'inherit'] })
  console.error('The API differs from api-report.md. If that is meant, run node scripts/api-report.mjs and commit.')
  process.exitCode = 1
}
