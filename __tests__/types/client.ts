import {
  type AbortError,
  type Action,
  type Client,
  configure,
  createClient,
  defaultClient,
  dehydrate,
  type DehydratedState,
  type FetchError,
  hydrate,
  type Middleware,
  request,
  type ResponseMeta,
  type Run,
  type SerializedError,
  type TaskError,
} from 'fetchwell/core'
import { devtools, logger, persist, syncTabs } from 'fetchwell/plugins'
import { fetchTodos, fetchUser, type FieldErrors, saveUser, type Todo, typeOf, type User } from './support'

const refreshToken: Middleware = async (sent, next) => {
  const response = await next(sent)
  if (response.status !== 401) return response
  await request('POST /refresh', { middleware: false })
  return next(sent)
}

const client = createClient({
  baseURL: '/api',
  headers: async () => ({ Authorization: localStorage.getItem('token') }),
  origins: ['https://api.example.com'],
  fetch,
  middleware: [refreshToken],
  serializeQuery: (query) => Object.keys(query).join('&'),
  extra: { version: 1 },
  maxBytes: 1000,
  maxEntries: 100,
  credentials: 'include',
  staleTime: 0,
  refetchOnFocus: true,
  retry: (error) => error.name === 'NetworkError' && 100,
})
typeOf(client).is<Client>()
typeOf(defaultClient).is<Client>()
configure({ headers: { Accept: 'application/json' } })
// @ts-expect-error a misspelt setting
client.configure({ baseUrl: '/api' })

export async function aRunNarrowsOnErrorAndAborted() {
  const run = client.fetch<Todo[]>('/todos')
  typeOf(run.requestId).is<string>()
  typeOf(await run.unwrap()).is<Todo[]>()
  run.abort('No longer needed.')

  const { data, error, aborted, meta } = await run
  typeOf(meta).is<ResponseMeta | undefined>()
  if (aborted) typeOf(error).is<AbortError>()
  if (error) {
    typeOf(error).is<FetchError>()
    typeOf(data).is<undefined>()
  } else {
    typeOf(data).is<Todo[]>()
    typeOf(aborted).is<false>()
  }
}

export function loading(user: User, id: number | undefined, signal: AbortSignal) {
  typeOf(client.fetch('/todos', { query: { done: true }, staleTime: 0, signal })).is<Run<unknown>>()
  typeOf(client.fetch(fetchTodos)).is<Run<Todo[], TaskError, undefined>>()
  typeOf(client.fetch(id && fetchUser(id))).is<Run<User, TaskError, undefined>>()
  typeOf(client.fetch<User>(id && `/users/${id}`)).is<Run<User>>()
  typeOf(client.run(saveUser(user))).is<Run<User, TaskError<FieldErrors>, undefined>>()
  typeOf(client.run<User, FieldErrors>('/users', { body: user })).is<Run<User, FetchError<FieldErrors>>>()
  typeOf(client.request<Todo[]>('/todos', { signal })).is<Promise<Todo[]>>()
  typeOf(request('/todos')).is<Promise<unknown>>()
  client.run(saveUser(user), {
    invalidates: fetchUser,
    onSuccess(saved, input) {
      typeOf(saved).is<User>()
      typeOf(input).is<User>()
    },
  })
  // @ts-expect-error the task needs its argument
  client.run(saveUser)
  // @ts-expect-error a task sends no query
  client.fetch(fetchUser(1), { query: {} })
  // @ts-expect-error the task gives a user
  client.fetch<Todo[]>(fetchUser(1))
  // @ts-expect-error request takes URLs only
  request(fetchUser(1))
}

export function readingAndWriting(user: User) {
  typeOf(client.getData('/todos')).is<unknown>()
  typeOf(client.getData<Todo[]>({ source: 'POST /search', body: { text: 'kite' } })).is<Todo[] | undefined>()
  typeOf(client.getData(fetchUser(1))).is<User | undefined>()
  client.setData(fetchUser(1), user)
  client.setData(fetchUser(1), (old) => old && { ...old, name: old.name.trim() })
  client.setData<Todo[]>('/todos', (todos = []) => todos.slice(1))
  // @ts-expect-error the task gives a user
  client.setData(fetchUser(1), 'Alex')
  // @ts-expect-error the task gives a user
  client.getData<Todo[]>(fetchUser(1))
}

export function patching() {
  client.patch<Todo[]>('/todos', (todos, { path, query, page, pages }) => {
    typeOf(path).is<string>()
    typeOf(query['done']).is<string | string[] | undefined>()
    return page === pages - 1 ? todos.slice(1) : todos
  })
  client.patch(fetchUser, (user) => {
    typeOf(user).is<User>()
    return user
  })
  client.patch(fetchUser(1), (user) => {
    typeOf(user).is<User>()
    return { ...user, name: 'Alex' }
  })
  // @ts-expect-error an updater returns the new data
  client.patch<Todo[]>('/todos', (todos) => todos.pop())
  // @ts-expect-error the task gives a user
  client.patch(fetchUser(1), (user) => user.name)
}

export function targets(id: number | undefined) {
  typeOf(client.invalidate()).is<Promise<void>>()
  client.invalidate(['/todos/*', fetchUser, id && fetchUser(id), ({ method, path }) => method === path])
  client.abort('/todos', 'The user left.')
  client.reset({ refetch: false })
  // @ts-expect-error not a target
  client.invalidate({ queryKey: ['todos'] })
}

export function handingStateOver() {
  const state = dehydrate(client, { filter: ({ path }) => path !== '/me', headers: ['Link'] })
  typeOf(state).is<DehydratedState>()
  hydrate(client, state, { stale: true })
  // @ts-expect-error the client comes first
  hydrate(state, client)
}

interface AsyncStorage {
  getItem(key: string): Promise<string | null>
  setItem(key: string, value: string): Promise<void>
  removeItem(key: string): Promise<void>
}

export function listenersAndPlugins(storage: AsyncStorage) {
  const stop = client.subscribe((action) => {
    typeOf(action).is<Action>()
    if (action.error) typeOf(action.error).is<SerializedError>()
    if (action.error) typeOf(action.meta.aborted).is<boolean>()
  })
  typeOf(stop).is<() => void>()
  typeOf([logger(), devtools(), syncTabs(), persist({ storage: localStorage })].map(client.use)).is<(() => void)[]>()
  client.use(persist({ storage, key: 'app', version: 2, maxAge: 1000, filter: () => true, headers: ['Link'] }))
  client.use((own) => own.subscribe(console.log))
  // @ts-expect-error a plugin is made by calling it
  client.use(logger)
  // @ts-expect-error storage is required
  persist({})
}
