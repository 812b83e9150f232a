// What is left to chance. In each list the plainest choice is first, so that a failure shrinks towards it.

import fc from 'fast-check'

export const PATHS = ['/a', '/b', '/c']
export const MAX_PAGES = 3
export const POLL = 1000

const weighted = (weights: Record<string, number>) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([name, count]) => Array<string>(count).fill(name)))

const path = weighted({ '/a': 6, '/b': 2, '/c': 1 })

const node = fc.record({
  kind: weighted({
    plain: 6,
    suspense: 3,
    throwing: 2,
    infinite: 2,
    prefetch: 1,
    boundary: 2,
    retryingBoundary: 1,
    hydrate: 1,
    strict: 1,
    activity: 1,
  }),
  path,
  /** When a hook's component shows its children. */
  gate: weighted({ always: 2, data: 1, error: 1, notLoading: 1, notFetching: 3, success: 1 }),
  options: fc.constantFrom(
    ...Array(6).fill({}),
    { staleTime: 0 },
    { staleTime: Infinity },
    { gcTime: 0 },
    { keepPreviousData: true },
    { debounce: 100 },
    { refetchOnFocus: true },
    { poll: POLL },
  ),
  /** How many nodes back its parent is, less one. Past the first node, it is the root. */
  up: fc.constantFrom(0, 0, 0, 1, 2, 6),
})

const action = fc.record({
  name: weighted({
    nothing: 1,
    change: 6,
    answer: 2,
    fail: 2,
    breakPath: 2,
    mendPath: 1,
    invalidateAll: 1,
    update: 3,
    rekey: 2,
    rekeyInTransition: 1,
    toggle: 3,
    refetch: 1,
    loadMore: 2,
    retry: 2,
    prefetch: 1,
    abort: 1,
    focus: 1,
    reconnect: 1,
    reset: 2,
    logOut: 1,
  }),
  path,
  pick: fc.nat(11),
})

/** `gap` is the ms that pass after each time. With `null`, what comes next is in the same tick. */
const rhythm = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.record({
      times: fc.constantFrom(1, 1, 1, 2),
      gap: fc.constantFrom(0, null, 10, 60, 400, 1100, 2500),
    }),
  },
  { weight: 1, arbitrary: fc.record({ times: fc.constant(25), gap: fc.constantFrom(60, 150, 400) }) },
)

const event = fc.tuple(action, rhythm).map(([what, when]) => ({ ...what, ...when }))

export const scenarios = fc.record({
  nodes: fc.array(node, { minLength: 1, maxLength: 7, size: 'max' }),
  events: fc.array(event, { maxLength: 12, size: 'max' }),
  /** The paths that fail from the start. */
  broken: fc.subarray(PATHS, { maxLength: 2 }),
  /** The ms that the server takes, unless an event hurries it. */
  latency: fc.constantFrom(20, 0, 200, 200, 1500),
  client: weighted({ plain: 3, asyncHeaders: 1, resending: 1, retrying: 1 }),
  strict: fc.boolean(),
  /** Whether the app is unmounted right after the last event, with whatever is then under way. */
  leavesEarly: fc.constantFrom(false, false, false, true),
})

export type Scenario = typeof scenarios extends fc.Arbitrary<infer Value> ? Value : never
