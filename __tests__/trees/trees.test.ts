// Random trees of components, driven by random events. MODEL_RUNS sets how many, and MODEL_SEED which.

import './clock'
import fc from 'fast-check'
import { play } from './play'
import { scenarios } from './scenario'

const seed = Number(process.env.MODEL_SEED ?? 20261222)
const numRuns = Number(process.env.MODEL_RUNS ?? 150)

// The file's only test, since React stays bound to the first fake clock.
test('in any tree, requests are bounded, data keeps arriving, a reset holds, and all comes to rest', async () => {
  const property = fc.asyncProperty(scenarios, async (scenario) => {
    const [fault] = await play(scenario)
    if (fault) throw new Error(fault)
  })
  await fc.assert(property, { seed, numRuns, unbiased: true, includeErrorInReport: true })
}, 3_600_000)
