import { isThenable } from '../base/kind'
import type { Steps } from '../tabs'

/**
 * Runs steps to their end. It gives a promise only if a storage has, so that with `localStorage` the data is there for
 * the first render, and is written before the page is gone.
 */
export function runSteps(steps: Steps, step = steps.next()): Promise<void> | undefined {
  for (; !step.done; step = steps.next(step.value)) {
    if (!isThenable(step.value)) continue
    return Promise.resolve(step.value).then(
      (value) => runSteps(steps, steps.next(value)),
      (error) => runSteps(steps, steps.throw(error)),
    )
  }
}
