import * as barWorkloads from './bar-workloads.jsx'
import * as featureWorkloads from './feature-workloads.jsx'
import * as hookWorkloads from './hook-workloads.mjs'
import * as listWorkloads from './list-workloads.jsx'
import { time, untimed } from './measure.mjs'
import * as outboxWorkloads from './outbox-workloads.mjs'
import * as panelWorkloads from './panel-workloads.jsx'
import { store } from './store-workload.jsx'
import * as streamWorkloads from './stream-workloads.jsx'

const workloads = {
  ...barWorkloads,
  ...featureWorkloads,
  ...hookWorkloads,
  ...listWorkloads,
  ...outboxWorkloads,
  ...panelWorkloads,
  ...streamWorkloads,
  store,
}

/** Lets the runner take one sample of `library`: a pass to warm up, which `scale` shrinks, then the real one. */
export function start(library) {
  window.sample = async (name) => {
    await workloads[name](library, { warmUp: true, time: untimed, scale: (size) => size / 4 })
    return workloads[name](library, { warmUp: false, time, scale: (size) => size })
  }
}
