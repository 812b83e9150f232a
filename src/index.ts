import { type Fetcher, handlesByName } from './react/fetcher'

export * from './core'
export { Fetch } from './react/fetch'
export { Hydrate } from './react/hydrate'
export { observe, Observer } from './react/observe'
export { FetchProvider } from './react/provider'
export { useClient } from './react/use-client'
export { useFetch } from './react/use-fetch'
export { useFetchAll } from './react/use-fetch-all'
export { useFetchState } from './react/use-fetch-state'
export { useInfiniteFetch } from './react/use-infinite-fetch'
export { useRequests } from './react/use-requests'
export { useStore } from './react/use-store'
export { useSuspenseFetch } from './react/use-suspense-fetch'
export { useSuspenseFetchAll } from './react/use-suspense-fetch-all'
export { useSuspenseInfiniteFetch } from './react/use-suspense-infinite-fetch'
export { useUpdate } from './react/use-update'
export { withHooks } from './react/with-hooks'
export { createStore } from './store/create-store'

export type { Fetcher } from './react/fetcher'
export type { AllResult, FetchItem, SuspenseAllResult } from './react/all-types'
export type { RequestsOptions } from './react/use-requests'
export type { StoreSnapshot } from './react/use-store'
export type { Send, UpdateState } from './react/use-update'

// Declared in the entry itself, since that is the only module that an app can augment.

/**
 * The data behind each hook `name`. Augment it to type `fetcher`.
 * @example declare module 'fetchwell' { interface Fetchers { GetTodos: Todo[] } }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Fetchers {}

/**
 * Reaches mounted hooks by their `name`, from anywhere.
 * @example <button onClick={() => fetcher.GetTodos.refetch()}>Refresh</button>
 */
export const fetcher = handlesByName as { readonly [Name in keyof Fetchers]: Fetcher<Fetchers[Name]> } & {
  readonly [name: string]: Fetcher
}
