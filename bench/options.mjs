import { parseArgs } from 'node:util'
import { commitOf } from './baseline.mjs'
import { DEFAULT_LIBRARIES, DEFAULT_ROUNDS, GROUPS, LIBRARIES, WORKLOADS } from './plan.mjs'

const USAGE = `Usage: npm run bench -- [options]

  --workloads <a,b>     ${Object.keys(WORKLOADS).join(', ')}
                        or a group of them: ${Object.keys(GROUPS).join(', ')}
  --libraries <a,b>     ${Object.keys(LIBRARIES).join(', ')}
  --rtk                 add RTK Query, which is left out by default because it takes long
  --floor               add a cache with no features, which shows what React and fetch cost
  --baseline <commit>   add that commit's packed build
  --rounds <n>          samples per figure (default: ${DEFAULT_ROUNDS}, fewer for the heap and the large workloads)
  --profile <workload>  print where fetchwell spends that workload's time, in place of the tables
  --json <file>         also write every sample to a file`

function refuse(problem) {
  console.error(`${problem}\n\n${USAGE}`)
  process.exit(2)
}

function choose(kind, names, known) {
  const unknown = names.find((name) => !Object.hasOwn(known, name))
  if (unknown !== undefined) refuse(`There is no ${kind} named '${unknown}'.`)
  return Object.keys(known).filter((name) => names.includes(name))
}

const ungroup = (name) => (Object.hasOwn(GROUPS, name) ? GROUPS[name] : name)

function parse() {
  const text = { type: 'string' }
  const flag = { type: 'boolean' }
  try {
    return parseArgs({
      options: {
        workloads: text,
        libraries: text,
        rounds: text,
        profile: text,
        json: text,
        baseline: text,
        rtk: flag,
        floor: flag,
        help: flag,
      },
    }).values
  } catch (error) {
    refuse(error.message)
  }
}

export function readOptions() {
  const { workloads, libraries, rounds, profile, json, baseline, rtk, floor, help } = parse()
  if (help) {
    console.log(USAGE)
    process.exit(0)
  }
  if (rounds !== undefined && !/^[1-9]\d*$/.test(rounds)) refuse('--rounds takes a whole number from 1.')
  if (profile?.startsWith('heap')) refuse('The heap workload times nothing. Profile cold instead.')
  const commit = baseline && commitOf(baseline)
  if (baseline !== undefined && !commit) refuse(`There is no commit named '${baseline}'.`)
  const named = libraries?.split(',')
  if (named?.includes('baseline') && !commit) refuse('Say which commit the baseline is, with --baseline.')
  const added = [rtk && 'rtk', floor && 'floor', commit && 'baseline'].filter(Boolean)
  return {
    workloads: choose('workload', (profile ?? workloads ?? 'default').split(',').flatMap(ungroup), WORKLOADS),
    libraries: profile ? ['fetchwell'] : choose('library', [...(named ?? DEFAULT_LIBRARIES), ...added], LIBRARIES),
    baseline: commit,
    rounds: rounds && Number(rounds),
    profile: Boolean(profile),
    json,
  }
}
