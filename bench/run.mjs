import { writeFileSync } from 'node:fs'
import { launch } from './browser.mjs'
import { bundle } from './bundle.mjs'
import { readOptions } from './options.mjs'
import { DEFAULT_ROUNDS, WORKLOADS } from './plan.mjs'
import { describeProfiles } from './profile.mjs'
import { report } from './report.mjs'

const options = readOptions()
const bundles = new Map()

async function bundleFor(adapter) {
  const page = `
    import { start } from './bench/page/main.mjs'
    import * as library from './bench/${adapter}'
    start(library)`
  // Strict, as a module would be: a sloppy script changes what the libraries' code means and costs.
  const settings = { format: 'iife', banner: { js: '"use strict";' }, minify: !options.profile }
  if (!bundles.has(adapter)) bundles.set(adapter, await bundle(page, settings))
  return bundles.get(adapter)
}

/** Samples as `{ workload, part, library, figures }`. Libraries take turns, and each round another goes first. */
async function measure(browser, workload) {
  const { adapters, parts = [workload], rounds = DEFAULT_ROUNDS } = WORKLOADS[workload]
  const libraries = options.libraries.filter((library) => library in adapters)
  const samples = []
  for (let round = 0; round < (options.rounds ?? rounds); round++) {
    for (const turn of libraries.keys()) {
      const library = libraries[(round + turn) % libraries.length]
      const { code } = await bundleFor(adapters[library])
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
  if (!options.profile) console.log(report(samples, browser.version))
} finally {
  await browser.close()
}
