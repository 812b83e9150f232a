import {
  type AnyEndpoint,
  type Client,
  type DataUpdate,
  type Endpoint,
  endpoint,
  Fetch,
  type FetchError,
  type FetchResult,
  HttpError,
  infinite,
  type ResponseMeta,
  type Run,
  type Source,
  type TaskError,
  type TypesOf,
  type UrlTypes,
  useFetch,
  useFetchAll,
  useInfiniteFetch,
  useSuspenseFetch,
  useUpdate,
} from 'fetchwell'
import { z } from 'zod'
import { fetchTodos, fetchUser, type FieldErrors, saveUser, type Todo, typeOf, type User } from './support'
import {
  type Article,
  asDate,
  client,
  type Draft,
  getArticle,
  getBirthday,
  listArticles,
  type Page,
  type Problems,
  removeComment,
  saveArticle,
} from './support-endpoints'

// What must not compile is in mistakes/, where each message is checked too.

const call = getArticle({ params: { slug: 'a' } })

export function useReading(slug: string, isOpen: boolean) {
  typeOf(useSuspenseFetch(call).data).is<Article>()
  typeOf(useSuspenseFetch(listArticles).data).is<Page>()
  typeOf(useSuspenseFetch(slug && call).data).is<Article | undefined>()
  typeOf(useSuspenseFetch(call, { enabled: isOpen }).data).is<Article | undefined>()
  typeOf(useSuspenseFetch(call, { select: (article) => article.likes }).data).is<number>()
  typeOf(useSuspenseFetch(isOpen ? call : listArticles()).data).is<Article | Page>()
  typeOf(useFetch(isOpen && call, { select: ({ title }) => title }).data).is<string | undefined>()
  typeOf(useFetch(isOpen ? call : null).status).is<'idle' | 'loading' | 'error' | 'success'>()
  typeOf(useFetch<Article>(call).data).is<Article | undefined>()
  typeOf(useSuspenseFetch(call, { schema: asDate, select: (date) => date.getTime() }).data).is<number>()

  const { loading, error, data, meta, refetch } = useFetch(listArticles({ query: { tag: 'a' } }), {
    initialData: { articles: [], more: false },
    headers: { 'Accept-Language': 'en' },
    credentials: 'include',
    poll: (page) => page.more && 1000,
    retry: (failure) => failure.status === 503 && 100,
  })
  typeOf(meta).is<ResponseMeta | undefined>()
  typeOf(error).is<FetchError | undefined>()
  typeOf(refetch({ query: { offset: 20 }, timeout: 5 })).is<Run<Page>>()
  if (!loading && !error) typeOf(data).is<Page>()
  return <button onClick={refetch} />
}

export function useHandingOn() {
  const result: FetchResult<Article> = useFetch(call)
  const failure: FetchError | undefined = useUpdate(saveArticle)[1].error
  const sources: [Source<Article>, Source<Page>, Source<Date>] = [
    call,
    listArticles,
    getBirthday({ params: { id: 1 } }),
  ]
  const updates: Record<string, AnyEndpoint> = { saveArticle, user: endpoint(saveUser), inline: endpoint('/a/:id') }
  typeOf(client.getData(sources[0])).is<Article | undefined>()
  const title: TypesOf<typeof getArticle>['data']['title'] = 'A title'
  return { result, failure, updates, title }
}

export function useInAGenericHook<Data>(source: Source<Data>): Data | undefined {
  return useFetch(source).data
}

export function useAGenericResource<Item>(path: string) {
  const getItem = endpoint<Item, { params: { id: number } }>(`${path}/:id`)
  const item: Item = useSuspenseFetch(getItem({ params: { id: 1 } })).data
  client.setData(getItem({ params: { id: 1 } }), item)
  client.setData<Item>(path, (old) => old ?? item)
  const update: DataUpdate<Item> = (old) => old
  client.setData<Item>(path, update)
  client.patch<Item>(path, (old) => old)
  client.patch(getItem, (old) => old)
  return item
}

export function useDataThatIsAUnion() {
  const getShape = endpoint<{ kind: 'circle'; radius: number } | { kind: 'square'; side: number }>('/shape')
  const { data } = useSuspenseFetch(getShape)
  if (data.kind === 'circle') typeOf(data.radius).is<number>()
  client.setData(getShape, { kind: 'square', side: 1 })
  client.patch(getShape, () => ({ kind: 'square', side: 1 }))
  useUpdate(getShape, { onSuccess: (shape) => shape.kind === 'square' && shape.side })
}

export function useLiterals() {
  const getJob = endpoint<{ state: 'open' | 'done'; at: [number, number] }, { query?: { sort?: 'asc' | 'desc' } }>(
    '/job',
    { query: { sort: 'asc' } },
  )
  client.patch(getJob, (job) => ({ ...job, state: 'done', at: [1, 2] }))
  client.patch(getJob(), () => ({ state: 'done', at: [1, 2] }))
  client.setData(getJob, (job) => job && { ...job, state: 'done', at: [1, 2] })
  client.setData(getJob, () => ({ state: 'done', at: [1, 2] }))
  client.setData(getJob, { state: 'done', at: [1, 2] })
  useFetch(getJob, { query: { sort: 'desc' }, initialData: { state: 'done', at: [1, 2] }, poll: () => false })
  infinite(getJob, { getNext: () => ({ query: { sort: 'desc' } }) })
  infinite(getJob, { getNext: (last) => last.state === 'open' && { query: { sort: 'desc' } } })
  useInfiniteFetch(getJob, { getNext: (last) => last.state === 'open' && { query: { sort: 'desc' } } })
}

export function useSeveral(isOpen: boolean) {
  const { data, results } = useFetchAll([call, listArticles, isOpen && call, { source: call, staleTime: 0 }])
  typeOf(data).is<[Article, Page, Article | undefined, Article] | undefined>()
  results[1].refetch({ query: { tag: 'b' } })
}

export const component = (
  <Fetch source={call} options={{ select: (article) => article.title }}>
    {({ loading, error, data }) => <>{!loading && !error && typeOf(data).is<string>()}</>}
  </Fetch>
)

export async function loading(slug: string) {
  typeOf(await client.fetch(call, { allowStale: true }).unwrap()).is<Article>()
  typeOf(client.fetch(listArticles)).is<Run<Page>>()
  typeOf(client.fetch(slug && call)).is<Run<Article>>()
  const { data, error } = await client.run(saveArticle({ params: { slug }, body: { title: '' } }), {
    onSuccess(saved, input, context) {
      typeOf(saved).is<Article>()
      typeOf(input.body).is<Draft>()
      typeOf(context.client).is<Client>()
    },
  })
  if (error?.status === 422) typeOf(error.data).is<Problems>()
  if (!error) typeOf(data).is<Article>()
}

export function readingAndWritingTheCache(article: Article, slug: string) {
  typeOf(client.getData(call)).is<Article | undefined>()
  typeOf(client.getData(slug && call)).is<Article | undefined>()
  typeOf(client.getData(listArticles)).is<Page | undefined>()
  typeOf(client.getData({ source: call, headers: { a: 'b' } })).is<Article | undefined>()
  client.setData(call, article)
  client.setData(call, (old) => old && { ...old, likes: old.likes + 1 })
  client.setData('/anything', (old) => typeOf(old).is<unknown>())
  client.setData('/count', (old: number | undefined) => (old ?? 0) + 1)
  client.patch(getArticle, (old) => ({ ...old, likes: old.likes + 1 }))
  client.patch(slug && call, (old) => ({ ...old, likes: old.likes + 1 }))
  client.patch([call, getArticle], (old) => ({ ...old, likes: old.likes + 1 }))
  client.patch(listArticles, (page) => ({ ...page, articles: page.articles.slice(1) }))
  client.patch<Page>(
    ({ path }) => path === '/articles',
    (page) => page,
  )
  client.patch('/articles', (page: Page) => page)
  client.invalidate([getArticle, call, listArticles])
}

export function useUpdating(slug: string) {
  const [save, { error, data, abort }] = useUpdate(saveArticle, {
    optimistic: (_patch, input) => typeOf(input).is<{ params: { slug: string }; body: Draft }>(),
    onSuccess: (saved) => typeOf(saved).is<Article>(),
    onError: (failure) => failure.status === 422 && typeOf(failure.data).is<Problems>(),
  })
  save({ params: { slug }, body: { title: '' }, headers: { 'If-Match': '1' }, context: { silent: true } })
  typeOf(data).is<Article | undefined>()
  if (error?.status === 422) typeOf(error.data).is<Problems>()
  if (error?.status === 500) typeOf(error.data).is<unknown>()
  if (error?.name === 'NetworkError') typeOf(error.status).is<undefined>()
  if (error instanceof HttpError && error.status === 422) typeOf(error.data).is<Problems>()

  const [remove] = useUpdate(removeComment, { params: { slug } })
  remove({ params: { id: 1 } })
  remove({ params: { id: 1, slug: 'another' } })
  const [removeThis] = useUpdate(removeComment, { params: { slug, id: 1 } })
  typeOf(removeThis()).is<Run<null>>()
  return <button onClick={removeThis} onBlur={() => abort('The user left.')} />
}

export function inferredFromThePath(path: string) {
  endpoint('GET https://example.com:8080/a/:one/b/:two_2.json?at=/:no')({ params: { one: 1, two_2: 'b' } })
  endpoint('/jobs/:id:cancel')({ params: { id: 1n }, query: { force: true }, body: {} })
  endpoint('POST :tenant/jobs')({ params: { tenant: 'a' } })
  endpoint('/jobs/1:cancel')()
  endpoint(path)({ params: { any: 1 } })
  endpoint('/:org/:repo', { params: { org: 'a' } })({ params: { repo: 'b' } })
  endpoint<Article>('/articles/:slug')({ params: { slug: 'a' }, query: { full: true } })
  endpoint<Article, { body: Draft }>('PUT /articles/:slug')({ params: { slug: 'a' }, body: { title: '' } })
  endpoint<User, void, { 401: string; '403': number }>('/me')()
  endpoint<User, { headers: { 'X-Version': number } }>('/me')({ headers: { 'X-Version': 2, 'X-Other': 'a' } })
  typeOf(client.fetch(endpoint('/me'))).is<Run<unknown>>()
}

export function useASchema() {
  const birthday = getBirthday({ params: { id: 1 } })
  typeOf(useSuspenseFetch(birthday, { initialData: '2000-01-01' }).data).is<Date>()
  typeOf(useSuspenseFetch(birthday, { select: (date) => date.getTime() }).data).is<number>()
  typeOf(client.fetch(birthday)).is<Run<Date>>()
  typeOf(client.getData(birthday)).is<string | undefined>()
  client.setData(birthday, '2000-01-01')
  client.patch(getBirthday, (text) => text.trim())
  endpoint('POST /now', {
    onSuccess: (date) => typeOf(date).is<Date>(),
    poll: (text) => text.length,
    schema: asDate,
  })

  // With type arguments, the compiler infers no others.
  typeOf(client.getData(endpoint<string[]>('/tags', { schema: z.array(z.string()) }))).is<string[] | undefined>()
  typeOf(client.getData(endpoint<Date>('/now', { schema: asDate }))).is<unknown>()
  typeOf(client.getData(endpoint<Date, void, object, string>('/now', { schema: asDate }))).is<string | undefined>()
}

export function useATask(user: User) {
  const getUser = endpoint(fetchUser, { staleTime: 0, poll: ({ id }) => id })
  const putUser = endpoint(saveUser, {
    optimistic: (patch, next) => patch(getUser(next.id), (old) => ({ ...old, ...next })),
    onError: (error) => typeOf(error).is<TaskError<FieldErrors>>(),
  })
  typeOf(useSuspenseFetch(getUser(1)).data).is<User>()
  typeOf(useSuspenseFetch(endpoint(fetchTodos)).data).is<Todo[]>()
  typeOf(useUpdate(putUser)[0](user)).is<Run<User, TaskError<FieldErrors>, undefined>>()
  const getId = endpoint(fetchUser, { schema: z.object({ id: z.number() }).transform(({ id }) => id) })
  typeOf(useSuspenseFetch(getId(1)).data).is<number>()
  typeOf(client.getData(getId(1))).is<User | undefined>()
}

type Item = { id: number | string; title: string }
const listItems = endpoint<Item[]>('/todos')
export const addItem = endpoint<Item, { body: { title: string } }>('POST /todos', {
  optimistic: (patch, { body }, { requestId }) => patch(listItems, (todos) => [...todos, { ...body, id: requestId }]),
  idOf: (todo) => todo.id,
  invalidates: listItems,
})

export function useDataThatGrows(
  answer: Endpoint<UrlTypes<string, { body: Draft }, FetchError, string, string | undefined>>,
) {
  const [ask, state] = useUpdate(answer)
  if (state.loading || state.error) typeOf(state.data).is<string | undefined>()
  return ask({ body: { title: '' } }).then(({ data, error }) => {
    if (error) typeOf(data).is<string | undefined>()
    else typeOf(data).is<string>()
  })
}

// A package that emits declarations has to be able to name each of these types.
export const made = { call, fromPath: endpoint('/:id'), ofTask: endpoint(saveUser), run: client.run(call) }
export const useExported = () => ({
  ...useFetch(listArticles),
  update: useUpdate(saveArticle, { params: { slug: 'a' } }),
})
