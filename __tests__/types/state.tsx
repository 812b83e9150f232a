import {
  type Client,
  createClient,
  dehydrate,
  endpoint,
  type EntryState,
  type FetchError,
  setAppState,
  type TaskError,
  useFetch,
  useFetchState,
  useRequests,
  useUpdate,
  watch,
} from 'fetchwell'
import { fetchUser, saveUser, type Todo, typeOf, type User } from './support'
import {
  type Article,
  asDate,
  client,
  feed,
  getArticle,
  getBirthday,
  listArticles,
  type Page,
  type Problems,
  saveArticle,
} from './support-endpoints'

const call = getArticle({ params: { slug: 'a' } })

export function useFollowing(slug: string) {
  typeOf(useFetchState(call)).is<EntryState<Article, FetchError>>()
  typeOf(useFetchState(slug && call).data).is<Article | undefined>()
  typeOf(useFetchState(listArticles).data).is<Page | undefined>()
  typeOf(useFetchState(feed).data).is<Page[] | undefined>()
  typeOf(useFetchState({ source: call, headers: { a: 'b' } }).data).is<Article | undefined>()
  typeOf(useFetchState(getBirthday({ params: { id: 1 } })).data).is<string | undefined>()
  typeOf(useFetchState(fetchUser(1))).is<EntryState<User, TaskError>>()
  typeOf(useFetchState<Todo[]>({ source: 'POST /search', body: {} })).is<EntryState<Todo[], FetchError>>()
  const { error, lastFailure } = useFetchState(endpoint<User, void, { 401: Problems }>('/me'))
  if (error?.status === 401) typeOf(error.data).is<Problems>()
  if (lastFailure?.status === 401) typeOf(lastFailure.data).is<Problems>()
}

export function useALoadingBar() {
  typeOf(useRequests({ select: (all) => all.length > 0 })).is<boolean>()
  typeOf(useRequests({ target: saveArticle, kind: 'update' })[0].failures).is<number>()
}

export function watching(isOpen: boolean) {
  typeOf(watch(client, call, ({ loading, error, data }) => !loading && !error && typeOf(data).is<Article>())).is<
    () => void
  >()
  watch(client, isOpen && call, ({ status }) => typeOf(status).is<'idle' | 'loading' | 'error' | 'success'>())
  watch(client, call, ({ status }) => typeOf(status).is<'idle' | 'loading' | 'error' | 'success'>(), {
    enabled: isOpen,
  })
  watch(client, listArticles, ({ data }) => typeOf(data).is<Page | undefined>(), { poll: (page) => page.more && 1000 })
  watch(client, call, ({ data }) => typeOf(data).is<number | undefined>(), { select: ({ likes }: Article) => likes })
  watch(client, call, ({ data }) => typeOf(data).is<unknown>(), { select: ({ likes }) => likes })
  watch(client, feed, ({ data, hasMore }) => hasMore && typeOf(data).is<Page[] | undefined>())
  watch(client, fetchUser(1), ({ data }) => typeOf(data).is<User | undefined>())
  watch(client, '/now', ({ data }) => typeOf(data).is<Date | undefined>(), { schema: asDate })
  watch<Todo[]>(client, '/todos', ({ data }) => typeOf(data).is<Todo[] | undefined>(), { query: { done: true } })
}

export function useAContext() {
  const context = { silent: true }
  useFetch('/todos', { context })
  useFetch(fetchUser(1), { context })
  useUpdate(saveUser, { context, onSuccess: (_user, _input, own) => typeOf(own.client).is<Client>() })
  client.fetch(getArticle({ params: { slug: 'a' }, context }), { context })
  endpoint(fetchUser, { context })
}

export function theWholeApp(navigate: (to: string) => Promise<void>) {
  createClient({
    onError: (error, { kind, hasData }) => kind === 'update' && !hasData && error.status === 401,
    parseJson: (text) => JSON.parse(text),
    stringifyJson: (value) => JSON.stringify(value),
  })
  typeOf(client.entries(getArticle)[0].path).is<string>()
  client.remove([getArticle, feed])
  client.reset({ until: () => navigate('/login') })
  dehydrate(client, { pending: true })
  setAppState({ focused: true, online: undefined })
}
