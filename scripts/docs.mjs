// Writes docs/reference/ from the hover docs, and fails if they lack something. With --check, it only compares.
import { parseArgs } from 'node:util'
import { buildReference } from './reference/build.mjs'
import { entriesOfPackage } from './reference/model.mjs'
import { root } from './root.mjs'

const { values } = parseArgs({ options: { check: { type: 'boolean' } } })
const faults = await buildReference(root, entriesOfPackage(), values)

console.log(faults.join('\n') || 'docs/reference is complete and up to date.')
process.exitCode = faults.length ? 1 : 0
