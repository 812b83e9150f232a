/** Every library that can be measured. A `peer` is one that our ratios are taken against. */
export const LIBRARIES = {
  fetchwell: { label: 'fetchwell' },
  provided: { label: 'with a provider' },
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
const hooks = { ...caches, provided: 'caches/fetchwell-provided.jsx' }
const entities = { fetchwell: 'caches/fetchwell-entities.jsx' }
const features = { fetchwell: 'caches/fetchwell-features.jsx' }
const stores = { fetchwell: 'stores/fetchwell.mjs', valtio: 'stores/valtio.mjs', mobx: 'stores/mobx.mjs' }

/**
 * Every workload. `adapters` names the file that drives each library, and `parts` the functions in `page/` that it
 * runs, if not the one of its own name. `rounds` lowers the default for those that are slow or hardly vary.
 */
export const WORKLOADS = {
  cold: { adapters: hooks },
  heap: { adapters: hooks, rounds: 1 },
  rerender: { adapters: hooks },
  params: { adapters: hooks },
  write: { adapters: hooks },
  refetch: { adapters: hooks },
  remount: { adapters: hooks },
  shared: { adapters: hooks },
  'cold-spaced': { adapters: hooks, parts: ['coldSpaced'] },
  'refetch-spaced': { adapters: hooks, parts: ['refetchSpaced'] },
  'heap-spaced': { adapters: hooks, rounds: 1, parts: ['heapSpaced'] },
  // Without RTK Query, which takes minutes at 20,000 hooks.
  growth: { adapters: quickCaches, rounds: 7, parts: ['growthSmall', 'growthLarge'] },
  devtools: { adapters: features, rounds: 5, parts: ['devtoolsSmall', 'devtoolsLarge'] },
  pages: {
    adapters: features,
    rounds: 5,
    parts: ['plainPagesSmall', 'plainPagesLarge', 'entityPagesSmall', 'entityPagesLarge'],
  },
  reload: { adapters: caches, rounds: 7 },
  entity: { adapters: { ...caches, ...entities }, rounds: 7 },
  'entity-hooks': { adapters: entities, rounds: 7, parts: ['entityHooks'] },
  store: { adapters: stores, rounds: 7 },
  snapshot: { adapters: { ...stores, fetchwell: 'stores/fetchwell-snapshot.mjs' }, rounds: 7, parts: ['store'] },
}

export const DEFAULT_ROUNDS = 11
