import { readFileSync, writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { OPT_IN, OURS, PEERS } from './size-imports.mjs'
import { table } from './table.mjs'
import { versionsOf } from './versions.mjs'
import { weigh } from './weigh.mjs'

const BUDGET = new URL('size-budget.json', import.meta.url)
const MARGIN = 1.01
const IMPORTS = { ...OURS, ...PEERS }
const USAGE = `Usage: npm run size -- [options]

  --record        rewrite the budget as the present sizes plus 1%
  --why [import]  list the bytes per source file of ${Object.keys(IMPORTS).join(', ')} (default: basic)
  --json <file>   also write the outcome of each check to a file`

const bytes = (count) => count.toLocaleString('en-US')

async function explain(name) {
  const { minified, gzipped, sources } = await weigh(IMPORTS[name].code)
  const rows = [...sources]
    .sort((a, b) => b[1] - a[1])
    .map(([source, count]) => [source, bytes(count), `${((100 * count) / minified).toFixed(1)}%`])
  console.log(table([IMPORTS[name].label, 'minified bytes', 'share'], rows))
  console.log(`\n${bytes(minified)} bytes minified, ${bytes(gzipped)} gzipped.`)
}

function print(sizes, budget) {
  const rows = Object.entries(IMPORTS).map(([name, { label, against }]) => [
    label,
    bytes(sizes[name].minified),
    bytes(sizes[name].gzipped),
    budget[name] ? bytes(budget[name]) : '',
    against ? (sizes[name].gzipped / sizes[against].gzipped).toFixed(2) : '',
  ])
  console.log(table(['import (bytes)', 'minified', 'gzipped', 'budget', 'to TanStack Query with ofetch'], rows))
  console.log(`\n${versionsOf(['esbuild', '@tanstack/react-query', 'swr', 'ofetch'])}.`)
}

function checkBudget(name, size, limit) {
  const check = { name: `${name} is within its budget` }
  if (size <= limit) return check
  const advice = `See where the bytes are with --why ${name}, or accept them with --record.`
  return { ...check, problem: `It is ${bytes(size)} bytes, and the budget is ${limit ?? 'missing'}. ${advice}` }
}

function checkLeftOut(folder, control, sizes) {
  const check = { name: `useFetch alone leaves out ${folder}` }
  const filesIn = (name) => [...sizes[name].sources.keys()].filter((source) => source.startsWith(folder))
  if (!filesIn(control).length) return { ...check, problem: `The source maps show none of it even in '${control}'.` }
  return filesIn('basic').length ? { ...check, problem: `It pulls in ${filesIn('basic').join(', ')}.` } : check
}

async function measure({ record, json }) {
  const sizes = {}
  for (const [name, { code }] of Object.entries(IMPORTS)) sizes[name] = await weigh(code)
  if (record) {
    const limits = Object.keys(OURS).map((name) => [name, Math.ceil((sizes[name].gzipped * MARGIN) / 10) * 10])
    writeFileSync(BUDGET, `${JSON.stringify(Object.fromEntries(limits), null, 2)}\n`)
  }
  const budget = JSON.parse(readFileSync(BUDGET, 'utf8'))
  print(sizes, budget)

  const checks = [
    ...Object.keys(OURS).map((name) => checkBudget(name, sizes[name].gzipped, budget[name])),
    ...Object.entries(OPT_IN).map(([folder, control]) => checkLeftOut(folder, control, sizes)),
  ]
  if (json) writeFileSync(json, JSON.stringify(checks, null, 2))
  for (const { name, problem } of checks.filter((check) => check.problem)) {
    console.error(`Failed: ${name}. ${problem}`)
    process.exitCode = 1
  }
}

const { values, positionals } = parseArgs({
  options: {
    record: { type: 'boolean' },
    why: { type: 'boolean' },
    json: { type: 'string' },
    help: { type: 'boolean' },
  },
  allowPositionals: true,
})
const [name = 'basic'] = positionals
if (values.help) {
  console.log(USAGE)
} else if (!Object.hasOwn(IMPORTS, name)) {
  console.error(`There is no import named '${name}'.\n\n${USAGE}`)
  process.exitCode = 2
} else {
  await (values.why ? explain(name) : measure(values))
}
