/** Every library that can be measured. A `peer` is one that our ratios are taken against. */
export const LIBRARIES = {
  fetchwell: { label: 'fetchwell' },
  endpoint: { label: 'on an endpoint' },
  // The commit that `--baseline` names. It runs whatever fetchwell runs, if it has the exports for that.
  baseline: { label: 'baseline' },
  closed: { label: 'with the panel closed' },
  swr: { label: 'SWR', peer: true, package: 'swr' },
  tanstack: { label: 'TanStack Query', peer: true, package: '@tanstack/react-query' },
  rtk: { label: 'RTK Query', peer: true, package: '@reduxjs/toolkit' },
  valtio: { label: 'valtio', peer: true, package: 'valtio' },
  mobx: { label: 'MobX', peer: true, package: 'mobx' },
  floor: { label: 'floor' },
}

const quickCaches = {
  fetchwell: 'caches/fetchwell.jsx',
  swr: 'caches/swr.jsx',
  tanstack: 'caches/tanstack.jsx',
  floor: 'caches/floor.mjs',
}
const caches = { ...quickCaches, rtk: 'caches/rtk.jsx' }
const entities = { fetchwell: 'caches/fetchwell-entities.jsx' }
const features = { fetchwell: 'caches/fetchwell-features.jsx' }
const streams = { fetchwell: 'streams/fetchwell.mjs' }
const stores = { fetchwell: 'stores/fetchwell.mjs', valtio: 'stores/valtio.mjs', mobx: 'stores/mobx.mjs' }

/**
 * Every workload. `adapters` names the file that drives each library, and `parts` the functions in `page/` that it
 * runs, if not the one of its own name. `rounds` lowers the default for those that are slow or hardly vary.
 */
export const WORKLOADS = {
  cold: { adapters: caches },
  heap: { adapters: caches, rounds: 1 },
  rerender: { adapters: caches },
  write: { adapters: caches },
  refetch: { adapters: caches },
  remount: { adapters: caches },
  shared: { adapters: caches },
  endpoint: {
    adapters: { fetchwell: caches.fetchwell, endpoint: 'caches/fetchwell-endpoint.jsx' },
    parts: ['withInput'],
  },
  // Without RTK Query, which takes minutes at 20,000 hooks.
  growth: { adapters: quickCaches, rounds: 3, parts: ['growthSmall', 'growthLarge'] },
  bar: { adapters: { fetchwell: 'caches/fetchwell-bar.jsx' }, rounds: 3, parts: ['barSmall', 'barLarge'] },
  devtools: { adapters: features, rounds: 5, parts: ['devtoolsSmall', 'devtoolsLarge'] },
  'panel-closed': {
    adapters: { fetchwell: caches.fetchwell, closed: 'caches/fetchwell-closed.jsx' },
    parts: ['cold', 'rerender', 'write', 'refetch', 'remount', 'shared'],
  },
  'panel-open': { adapters: { fetchwell: 'caches/fetchwell-panel.jsx' }, parts: ['panelSmall', 'panelLarge'] },
  pages: {
    adapters: features,
    rounds: 5,
    parts: ['plainPagesSmall', 'plainPagesLarge', 'entityPagesSmall', 'entityPagesLarge'],
  },
  stream: {
    adapters: { ...streams, tanstack: 'streams/tanstack.jsx' },
    rounds: 3,
    parts: ['streamText', 'streamList'],
  },
  'stream-growth': {
    adapters: streams,
    rounds: 5,
    parts: ['streamTextSmall', 'streamTextLarge', 'streamListSmall', 'streamListLarge'],
  },
  'stream-heap': { adapters: streams, rounds: 1, parts: ['streamHeap'] },
  outbox: {
    adapters: { fetchwell: 'caches/fetchwell-outbox.mjs' },
    rounds: 3,
    parts: ['Queue', 'Restore', 'Drain'].flatMap((step) => [`outbox${step}Small`, `outbox${step}Large`]),
  },
  reload: { adapters: caches, rounds: 5 },
  entity: { adapters: { ...caches, ...entities }, rounds: 5 },
  'entity-hooks': { adapters: entities, rounds: 5, parts: ['entityHooks'] },
  store: { adapters: stores, rounds: 5 },
  snapshot: { adapters: { ...stores, fetchwell: 'stores/fetchwell-snapshot.mjs' }, rounds: 5, parts: ['store'] },
}

const hooks = ['cold', 'heap', 'rerender', 'write', 'refetch', 'remount', 'shared']
const changes = ['reload', 'entity', 'store', 'snapshot']

/** Names for several workloads. `default` is what runs unless others are asked for, and must stay near five minutes. */
export const GROUPS = {
  hooks,
  changes,
  streams: ['stream', 'stream-growth', 'stream-heap'],
  default: [...hooks, 'growth', ...changes],
  all: Object.keys(WORKLOADS),
}

/** The libraries that run only when they are asked for. */
const EXTRAS = ['rtk', 'floor', 'baseline']

export const DEFAULT_LIBRARIES = Object.keys(LIBRARIES).filter((name) => !EXTRAS.includes(name))

export const DEFAULT_ROUNDS = 7
