import { parseArgs } from 'node:util'
import { DEFAULT_ROUNDS, LIBRARIES, WORKLOADS } from './plan.mjs'

const USAGE = `Usage: npm run bench -- [options]

  --workloads <a,b>     ${Object.keys(WORKLOADS).join(', ')}
  --libraries <a,b>     ${Object.keys(LIBRARIES).join(', ')}
  --rtk                 add RTK Query, which is left out by default because it takes long
  --rounds <n>          samples per figure (default: ${DEFAULT_ROUNDS}, fewer for the heap and the large workloads)
  --profile <workload>  print where fetchwell spends that workload's time, in place of the tables
  --json <file>         also write every sample to a file`

function refuse(problem) {
  console.error(`${problem}\n\n${USAGE}`)
  process.exit(2)
}

function choose(kind, list, known) {
  const names = list?.split(',')
  const unknown = names?.find((name) => !Object.hasOwn(known, name))
  if (unknown !== undefined) refuse(`There is no ${kind} named '${unknown}'.`)
  return Object.keys(known).filter((name) => names?.includes(name) ?? name !== 'rtk')
}

function parse() {
  const text = { type: 'string' }
  const flag = { type: 'boolean' }
  try {
    return parseArgs({
      options: { workloads: text, libraries: text, rounds: text, profile: text, json: text, rtk: flag, help: flag },
    }).values
  } catch (error) {
    refuse(error.message)
  }
}

export function readOptions() {
  const { workloads, libraries, rounds, profile, json, rtk, help } = parse()
  if (help) {
    console.log(USAGE)
    process.exit(0)
  }
  if (rounds !== undefined && !/^[1-9]\d*$/.test(rounds)) refuse('--rounds takes a whole number from 1.')
  if (profile?.startsWith('heap')) refuse('The heap workload times nothing. Profile cold instead.')
  const chosen = choose('library', profile ? 'fetchwell' : libraries, LIBRARIES)
  return {
    workloads: choose('workload', profile ?? workloads, WORKLOADS),
    libraries: Object.keys(LIBRARIES).filter((name) => chosen.includes(name) || (name === 'rtk' && rtk && !profile)),
    rounds: rounds && Number(rounds),
    profile: Boolean(profile),
    json,
  }
}
