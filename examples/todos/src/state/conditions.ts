import { createStore } from 'fetchwell'

export type Failure = 'none' | 'some' | 'writes' | 'all'

/** How the server should behave. Sent with every request, as two headers. */
export const conditions = createStore({
  latency: 300,
  failure: 'none' as Failure,
  setLatency(latency: number) {
    conditions.latency = latency
  },
  setFailure(failure: Failure) {
    conditions.failure = failure
  },
})
