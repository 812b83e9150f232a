const names = (text) => text.trim().split(/\s+/)

const core = names(`
  createClient defaultClient configure request createTask dehydrate hydrate endpoint infinite watch setAppState
  HttpError NetworkError TimeoutError ParseError ValidationError RejectedError AbortError UsageError`)

const react = names(`
  useFetch useUpdate useFetchAll useInfiniteFetch useSuspenseFetch useClient fetcher
  useFetchState useRequests useSuspenseInfiniteFetch useSuspenseFetchAll
  FetchProvider Fetch withHooks Hydrate createStore observe Observer useStore`)

/** What each entry exports at run time. */
export const EXPORTS = {
  fetchwell: [...core, ...react],
  'fetchwell/core': core,
  'fetchwell/entities': names('entity shape table useEntity useEntities'),
  'fetchwell/plugins': names('logger devtools redux persist syncTabs'),
  'fetchwell/openapi': names('openapi'),
  'fetchwell/collections': names('collection'),
  'fetchwell/autosave': names('useAutosave'),
  'fetchwell/batch': names('batch'),
  'fetchwell/offline': names('indexedDbStorage outbox useOutbox waitForNetwork'),
  'fetchwell/streams': names('stream createProgress useProgress'),
  'fetchwell/devtools': names('Devtools'),
  'fetchwell/devtools/production': names('Devtools'),
}
