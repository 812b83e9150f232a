import { writeFileSync } from 'node:fs'
import { launch } from './browser.mjs'
import { bundle } from './bundle.mjs'
import { readOptions } from './options.mjs'
import { DEFAULT_ROUNDS, WORKLOADS } from './plan.mjs'
import { describeProfiles } from './profile.mjs'
import { report } from './report.mjs'

const options = readOptions()
const bundles = new Map()

async function bundleFor(adapter, commit) {
  const page = `
    import { start } from './bench/page/main.mjs'
    import * as library from './bench/${adapter}'
    start(library)`
  // Strict, as a module would be: a sloppy script changes what the libraries' code means and costs.
  const settings = { format: 'iife', banner: { js: '"use strict";' }, minify: !options.profile, logLevel: 'silent' }
  const name = `${adapter} ${commit}`
  if (!bundles.has(name)) bundles.set(name, await bundle(page, settings, commit))
  return bundles.get(name)
}

/** Nothing, if the workload imports what the baseline did not have yet. */
async function baselineFor(adapter) {
  try {
    return await bundleFor(adapter, options.baseline)
  } catch (error) {
    const isMissing = ({ text }) => /No matching export|Could not resolve "fetchwell\//.test(text)
    if (!error.errors?.every(isMissing)) throw error
    console.error(`  without ${options.baseline}, which lacks an export that this needs`)
  }
}

/** Each chosen library that can run a workload, as `{ library, code }`. */
async function entrantsOf(adapters) {
  const entrants = []
  for (const library of options.libraries) {
    const adapter = adapters[library === 'baseline' ? 'fetchwell' : library]
    const built = adapter && (await (library === 'baseline' ? baselineFor : bundleFor)(adapter))
    if (built) entrants.push({ library, code: built.code })
  }
  return entrants
}

/** Samples as `{ workload, part, library, figures }`. Libraries take turns, and each round another goes first. */
async function measure(browser, workload) {
  const { adapters, parts = [workload], rounds = DEFAULT_ROUNDS } = WORKLOADS[workload]
  const entrants = await entrantsOf(adapters)
  const samples = []
  for (let round = 0; round < (options.rounds ?? rounds); round++) {
    for (const turn of entrants.keys()) {
      const { library, code } = entrants[(round + turn) % entrants.length]
      for (const part of parts) {
        const figures = await browser.sample(code, part).catch((cause) => {
          throw new Error(`${library} failed the ${workload} workload`, { cause })
        })
        samples.push({ workload, part, library, figures })
      }
    }
  }
  return samples
}

const profiles = options.profile ? [] : undefined
const browser = await launch(profiles)
try {
  const samples = []
  for (const workload of options.workloads) {
    console.error(`Measuring ${workload}`)
    const taken = await measure(browser, workload)
    samples.push(...taken)
    if (!profiles) continue
    const { map } = await bundleFor(WORKLOADS[workload].adapters.fetchwell)
    console.log(describeProfiles(profiles.splice(0), map, taken.length))
  }
  if (options.json) writeFileSync(options.json, JSON.stringify(samples, null, 2))
  if (!options.profile) console.log(report(samples, browser.version, options.baseline))
} finally {
  await browser.close()
}
