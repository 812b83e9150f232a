// Runs the tests that are too long for `npm test`: the soaks, and the model tests with MODEL_RUNS raised.
// node scripts/test-soak.mjs [--outputFile=<Jest's totals, as JSON>]
import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { root } from './root.mjs'
import soaks from './soaks.js'

const { values } = parseArgs({ options: { outputFile: { type: 'string' } } })

const models = readdirSync(join(root, '__tests__'), { recursive: true })
  .map((file) => join(root, '__tests__', file))
  .filter((file) => /\.test\.tsx?$/.test(file) && readFileSync(file, 'utf8').includes('MODEL_RUNS'))

// Each group has a process of its own. A memory test weighs the whole heap, so no other file may have used it.
const groups = [...soaks.map((file) => [file]), models]

mkdirSync(join(root, '.scratch'), { recursive: true })
const reports = mkdtempSync(join(root, '.scratch/soak-'))
process.on('exit', () => rmSync(reports, { recursive: true, force: true }))

const totals = { numPassedTests: 0, numFailedTests: 0, numRuntimeErrorTestSuites: 0 }
for (const [index, files] of groups.entries()) {
  const report = join(reports, `${index}.json`)
  const options = ['--runInBand', '--testTimeout=600000', '--json', `--outputFile=${report}`]
  // A WeakMap's table grows with the keys that it gets between two full collections, and stays that large once they have
  // gone. Left to V8's own timing, that is 1 or 2 MB by chance.
  const flags = /memory/.test(files[0]) ? ['--heap-growing-percent=10'] : []
  const { status } = spawnSync(
    process.execPath,
    [...flags, 'node_modules/jest/bin/jest.js', ...options, '--runTestsByPath', ...files],
    {
      cwd: root,
      stdio: 'inherit',
      env: { MODEL_RUNS: '1000', ...process.env },
    },
  )
  if (status !== 0) process.exitCode = 1
  const results = JSON.parse(readFileSync(report, 'utf8'))
  for (const name in totals) totals[name] += results[name]
}
if (values.outputFile) writeFileSync(values.outputFile, JSON.stringify(totals))
