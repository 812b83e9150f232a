// Prints "<passed> <failed>" from a runner's report: node scripts/count-results.mjs <jest|tap|checks> <file>
import { readFileSync } from 'node:fs'

const READERS = {
  jest(text) {
    const { numPassedTests, numFailedTests, numRuntimeErrorTestSuites } = JSON.parse(text)
    return [numPassedTests, numFailedTests + numRuntimeErrorTestSuites]
  },
  tap(text) {
    // From Node 23 the same totals are printed after another mark.
    const total = (name) => Number([...text.matchAll(new RegExp(`^[#ℹ] ${name} (\\d+)$`, 'gm'))].at(-1)?.[1])
    return [total('pass'), total('fail') + total('cancelled')]
  },
  checks(text) {
    const checks = JSON.parse(text)
    const failed = checks.filter(({ problem }) => problem).length
    return [checks.length - failed, failed]
  },
}

const [format, file] = process.argv.slice(2)
const counts = READERS[format](readFileSync(file, 'utf8'))
if (!counts.every(Number.isInteger)) throw new Error(`${file} holds no totals.`)
console.log(counts.join(' '))
