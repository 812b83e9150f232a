const from = (module, names) => `export ${names ? `{ ${names} }` : '*'} from '${module}'\n`

const TANSTACK = '@tanstack/react-query'
const BASIC = 'useFetch, fetcher'
const TANSTACK_BASIC = 'useQuery, QueryClient, QueryClientProvider'
const TANSTACK_FULL = `${TANSTACK_BASIC}, useMutation, useQueries, useInfiniteQuery, useSuspenseQuery, dehydrate, HydrationBoundary`

/** Our imports, each with a budget. `against` names the peer's import that does the same job. */
export const OURS = {
  basic: { label: '`useFetch`, `fetcher`', code: from('fetchwell', BASIC), against: 'tanstack-ofetch' },
  client: {
    label: 'those with `createClient` and `FetchProvider`',
    code: from('fetchwell', `${BASIC}, createClient, FetchProvider`),
    against: 'tanstack-ofetch',
  },
  full: {
    label: 'those with updates, lists, pages, Suspense, a client and hydration',
    code: from(
      'fetchwell',
      `${BASIC}, useUpdate, useFetchAll, useInfiniteFetch, useSuspenseFetch, createClient, FetchProvider, dehydrate, Hydrate`,
    ),
    against: 'tanstack-full-ofetch',
  },
  http: { label: '`request` alone: the HTTP layer', code: from('fetchwell/core', 'request') },
  store: { label: 'the store alone', code: from('fetchwell', 'createStore, observe, Observer, useStore') },
  index: { label: 'all of `fetchwell`', code: from('fetchwell') },
  core: { label: 'all of `fetchwell/core`', code: from('fetchwell/core') },
  entities: {
    label: '`useFetch`, `fetcher` and all of `fetchwell/entities`',
    code: from('fetchwell', BASIC) + from('fetchwell/entities'),
  },
  plugins: {
    label: '`useFetch`, `fetcher` and all of `fetchwell/plugins`',
    code: from('fetchwell', BASIC) + from('fetchwell/plugins'),
  },
  endpoint: { label: '`useFetch`, `fetcher` and `endpoint`', code: from('fetchwell', `${BASIC}, endpoint`) },
  openapi: { label: '`useFetch`, `fetcher` and `openapi`', code: from('fetchwell', BASIC) + from('fetchwell/openapi') },
  updates: {
    label: '`useFetch`, `useUpdate` and `endpoint`',
    code: from('fetchwell', 'useFetch, useUpdate, endpoint'),
  },
  autosave: {
    label: 'those and `useAutosave`',
    code: from('fetchwell', 'useFetch, useUpdate, endpoint') + from('fetchwell/autosave'),
  },
  collections: {
    label: '`useFetch`, `useUpdate`, `endpoint` and `collection`',
    code: from('fetchwell', 'useFetch, useUpdate, endpoint') + from('fetchwell/collections'),
  },
  offline: {
    label: '`useFetch`, `useUpdate`, `endpoint` and all of `fetchwell/offline`',
    code: from('fetchwell', 'useFetch, useUpdate, endpoint') + from('fetchwell/offline'),
  },
  task: { label: '`useFetch`, `fetcher` and `createTask`', code: from('fetchwell', `${BASIC}, createTask`) },
  batch: { label: 'those and `batch`', code: from('fetchwell', `${BASIC}, createTask`) + from('fetchwell/batch') },
  streams: {
    label: '`useFetch`, `fetcher`, `endpoint` and all of `fetchwell/streams`',
    code: from('fetchwell', `${BASIC}, endpoint`) + from('fetchwell/streams'),
  },
  'devtools-dropped': {
    label: '`useFetch`, `fetcher` and `fetchwell/devtools`',
    code: from('fetchwell', BASIC) + from('fetchwell/devtools'),
  },
  devtools: {
    label: '`useFetch`, `fetcher` and `fetchwell/devtools/production`',
    code: from('fetchwell', BASIC) + from('fetchwell/devtools/production'),
  },
}

export const PEERS = {
  'tanstack-basic': {
    label: 'TanStack Query: `useQuery`, client and provider (no HTTP layer)',
    code: from(TANSTACK, TANSTACK_BASIC),
  },
  'tanstack-full': {
    label: 'TanStack Query: those with mutations, lists, pages, Suspense and hydration',
    code: from(TANSTACK, TANSTACK_FULL),
  },
  'tanstack-ofetch': {
    label: 'TanStack Query: `useQuery`, client and provider, with ofetch',
    code: from(TANSTACK, TANSTACK_BASIC) + from('ofetch', 'ofetch'),
  },
  'tanstack-full-ofetch': {
    label: 'TanStack Query: the larger import, with ofetch',
    code: from(TANSTACK, TANSTACK_FULL) + from('ofetch', 'ofetch'),
  },
  swr: { label: 'SWR: `useSWR` (no HTTP layer)', code: from('swr', 'default') },
  'swr-ofetch': { label: 'SWR with ofetch', code: from('swr', 'default') + from('ofetch', 'ofetch') },
}

/** Source folders and files that `basic` must not reach, each with an import that must, to show that the search works. */
export const OPT_IN = {
  'src/store/': 'store',
  'src/entities/': 'entities',
  'src/plugins/': 'plugins',
  'src/streams/': 'streams',
  'src/devtools/': 'devtools',
  'src/offline/': 'offline',
  'src/openapi/': 'openapi',
  'src/collections/': 'collections',
  'src/autosave/': 'autosave',
  'src/batch/': 'batch',
  'src/http/middleware': 'client',
  'src/cache/layers': 'client',
  'src/cache/target': 'client',
  'src/cache/stored': 'full',
  'src/client/client.': 'client',
  'src/calls/pages': 'full',
  'src/reads/suspend': 'full',
  'src/sources/endpoint': 'endpoint',
  'src/sources/task': 'index',
  'src/client/requests': 'index',
  'src/client/subscription': 'index',
}
