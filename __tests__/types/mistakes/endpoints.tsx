// Each line that ends in `says:` must fail to compile, with a short message that holds the text which follows.
import {
  endpoint,
  Fetch,
  infinite,
  type Run,
  useFetch,
  useFetchAll,
  useFetchState,
  useInfiniteFetch,
  useSuspenseFetch,
  useSuspenseInfiniteFetch,
  useUpdate,
  watch,
} from 'fetchwell'
import { fetchUser } from '../support'
import {
  type Article,
  client,
  feed,
  getArticle,
  getBirthday,
  listArticles,
  type Page,
  removeComment,
  saveArticle,
} from '../support-endpoints'

const params = { slug: 'a' }
const call = getArticle({ params })
const birthday = getBirthday({ params: { id: 1 } })

export function useInputs() {
  useFetch(getArticle({ params: { slg: 'a' } })) // says: 'slg'
  getArticle({ params: {} }) // says: 'slug'
  getArticle({}) // says: 'params'
  getArticle() // says: Expected 1 arguments
  getArticle({ params: { slug: 'a', id: 1 } }) // says: 'id'
  getArticle({ params: { slug: 1 } }) // says: type 'string'
  getArticle({ params, query: { full: true } }) // says: 'query'
  listArticles({ query: { tagg: 'a' } }) // says: 'tagg'
  saveArticle({ params }) // says: 'body'
  saveArticle({ params, body: { titel: '' } }) // says: 'titel'
  endpoint('/users/:id')({ params: { di: 1 } }) // says: 'di'
  endpoint('/users/:id/:tab')({ params: { id: 1 } }) // says: 'tab'
  endpoint('/users/:id')({ params: { id: undefined } }) // says: 'undefined'
  endpoint<Article>('/users')({ parms: {} }) // says: 'parms'
  endpoint(fetchUser)('1') // says: 'string' is not assignable to parameter of type 'number'
}

export function definitions() {
  endpoint('/a', { staletime: 1 }) // says: 'staletime'
  endpoint<Article>('/a', { select: () => 1 }) // says: 'select'
  endpoint<Article, { body: Article }>('/a', { name: 'A' }) // says: 'name'
  endpoint('/a', { deps: [] }) // says: 'deps'
  endpoint('/a', { enabled: false }) // says: 'enabled'
  endpoint('/a', { initialData: 1 }) // says: 'initialData'
  endpoint('/a', { signal: null }) // says: 'signal'
  endpoint(fetchUser, { query: {} }) // says: 'query'
  endpoint('/:org', { params: { orgg: 1 } }) // says: 'orgg'
  endpoint<Page, { query?: { limit?: number } }>('/a', { query: { limt: 1 } }) // says: 'limt'
  endpoint<Article, { slug: string }>('/a') // says: slug
  endpoint<Article, void, { message: string }>('/a') // says: 'message'
  endpoint<Article, void, { 200: string }>('/a') // says: 300 to 599
  endpoint<Article>('/a', { idOf: (article) => article.id }) // says: 'id'
}

export function useReading() {
  useFetch(getArticle) // says: params
  useFetch(call, { staletime: 1 }) // says: 'staletime'
  useFetch(call, { params: { slg: 'a' } }) // says: 'slg'
  useFetch(call, { select: (article) => article.titel }) // says: 'titel'
  useFetch(call, { initialData: { slug: 'a', title: '' } }) // says: 'likes'
  useFetch(birthday, { initialData: new Date() }) // says: 'Date' is not assignable to type 'string'
  useSuspenseFetch(listArticles, { query: { tagg: 'a' } }) // says: 'tagg'
  useFetch(listArticles).refetch({ query: { tagg: 'a' } }) // says: 'tagg'
  useFetch(feed()) // says: ListCall
  useFetchAll([getArticle]) // says: params
  watch(client, call, () => {}, { pol: 1 }) // says: 'pol'
  useFetchState(getArticle) // says: params
  client.fetch(call, { pages: 2 }) // says: 'pages'
  client.fetch(getArticle) // says: params
  const loaded: Promise<Page> = client.fetch(call).unwrap() // says: Promise<Page>
  const cached: Page | undefined = client.getData(call) // says: 'Page
  const run: Run<string> = client.fetch(call) // says: Run<string
  return [loaded, cached, run, <Fetch source={call} options={{ staletime: 1 }} children={() => null} />] // says: 'staletime'
}

export function writing(article: Article) {
  client.setData(call, { slug: 'a', title: '' }) // says: 'likes'
  client.setData(call, { ...article, titel: '' }) // says: 'titel'
  client.setData(call, (old) => old && { ...old, likes: '1' }) // says: 'likes'
  client.setData(fetchUser(1), { id: 1, name: '' }) // says: 'email'
  client.setData(birthday, new Date()) // says: 'Date'
  client.setData(feed(), { articles: [], more: false }) // says: 'articles'
  client.patch(call, () => ({ slug: 'a', title: '' })) // says: 'likes'
  client.patch(getArticle, (old) => ({ ...old, likes: '1' })) // says: type 'number'
  client.patch([getArticle, listArticles], (old) => ({ ...old, title: old.title })) // says: 'title'
  client.getData(getArticle) // says: params
}

export function useUpdating() {
  const [save, { error }] = useUpdate(saveArticle)
  save({ body: { title: '' } }) // says: 'params'
  save({ params, body: { titel: '' } }) // says: 'titel'
  useUpdate(removeComment, { params })[0]({ params: {} }) // says: 'id'
  useUpdate(removeComment, { params: { slg: 'a' } }) // says: 'slg'
  useUpdate(saveArticle, { onSucces: () => {} }) // says: 'onSucces'
  useUpdate(saveArticle, { onSuccess: (page: Page) => page }) // says: 'Page
  useUpdate('/articles', { onSucces: () => {} }) // says: 'onSucces'
  useUpdate(call) // says: EndpointCall
  client.run(saveArticle({ params, body: { title: '' } }), { invalidate: listArticles }) // says: 'invalidate'
  if (error?.status === 422) return error.data.message // says: 'message'
  if (error?.status === 500) return error.data.errors // says: 'unknown'
  return error?.status === 200 // says: no overlap
}

export function useLists() {
  feed({ query: { tagg: 'a' } }) // says: 'tagg'
  infinite(listArticles, {}) // says: 'getNext'
  infinite(listArticles, { getNext: (last) => last.mor }) // says: 'mor'
  infinite(listArticles, { getNext: () => ({ query: { ofset: 1 } }) }) // says: ofset
  infinite(listArticles, { getNext: () => ({ query: { offset: '1' } }) }) // says: type 'number'
  infinite(fetchUser, { getNext: () => 'next' }) // says: 'string' is not assignable
  useInfiniteFetch(listArticles, {}) // says: 'getNext'
  useInfiniteFetch(feed, { maxpages: 1 }) // says: 'maxpages'
  useSuspenseInfiniteFetch('/a', { getNext: () => null, maxpages: 1 }) // says: 'maxpages'
  client.fetch(feed, { page: 2 }) // says: 'page'
}
