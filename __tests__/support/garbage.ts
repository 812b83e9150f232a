import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { drain } from './network'

setFlagsFromString('--expose-gc')
setFlagsFromString('--allow-natives-syntax')
// V8 optimises on another thread, and until it has finished with a closure it holds all that the closure leads to.
const gc = runInNewContext('() => { %FinalizeOptimization(); gc() }')

async function collect() {
  // A WeakRef holds on to its target until the end of the task that last used it, and finalisers run later still.
  for (let round = 0; round < 2; round++) await drain().then(() => gc())
}

/** How many of these objects something still leads to. */
export async function countAlive(refs: WeakRef<object>[]) {
  await collect()
  return refs.filter((ref) => ref.deref()).length
}

export async function heapUsed() {
  await collect()
  return process.memoryUsage().heapUsed
}
