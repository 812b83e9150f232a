import {
  type FetchError,
  type FetchOptions,
  type FetchResult,
  type ResponseMeta,
  type Run,
  type SkippableResult,
  type Source,
  type TaskError,
  useFetch,
} from 'fetchwell'
import { fetchTodos, fetchUser, type Todo, typeOf, type User } from './support'

export function useNarrowingByLoadingAndError() {
  const { loading, data, error, status, meta, fetching, isPrevious } = useFetch<Todo[]>('/todos')
  typeOf(status).is<'loading' | 'error' | 'success'>()
  typeOf(meta).is<ResponseMeta | undefined>()
  typeOf(fetching).is<boolean>()
  typeOf(isPrevious).is<boolean>()
  if (loading) {
    typeOf(data).is<Todo[] | undefined>()
    typeOf(error).is<undefined>()
  } else if (error) {
    typeOf(data).is<Todo[] | undefined>()
    typeOf(error).is<FetchError>()
  } else typeOf(data).is<Todo[]>()
}

export function useNarrowingByStatusAndAfterASpread() {
  const result = useFetch<Todo[]>('/todos')
  if (result.status === 'success') typeOf(result.data).is<Todo[]>()
  const spread = { ...result, more: true }
  if (!spread.error && !spread.loading) typeOf(spread.data).is<Todo[]>()
}

export function useNarrowingInAGenericHook<Data>(url: string): Data | 'not yet' {
  const { loading, error, data } = useFetch<Data>(url)
  return loading || error ? 'not yet' : data
}

export function useDataThatNobodyNamed() {
  typeOf(useFetch('/todos')).is<FetchResult<unknown>>()
}

export function useSkipping(id: number | undefined, word: string, isOpen: boolean) {
  typeOf(useFetch<User>(id ? `/users/${id}` : null)).is<SkippableResult<User>>()
  typeOf(useFetch<User>(id && `/users/${id}`)).is<SkippableResult<User>>()
  typeOf(useFetch<User>(word && '/me')).is<SkippableResult<User>>()
  typeOf(useFetch<User>(word && `/users/${word}`)).is<SkippableResult<User>>()
  typeOf(useFetch<User>(`/users/${word}`)).is<FetchResult<User>>()
  typeOf(useFetch<User>(word)).is<FetchResult<User>>()
  typeOf(useFetch<User>(isOpen && '/me')).is<SkippableResult<User>>()
  typeOf(useFetch<User>('/me', { enabled: isOpen })).is<SkippableResult<User>>()
  typeOf(useFetch<User>('/me', { enabled: false })).is<SkippableResult<User>>()
  typeOf(useFetch<User>('/me', { enabled: true })).is<FetchResult<User>>()
  typeOf(useFetch(id && fetchUser(id))).is<SkippableResult<User, TaskError, undefined>>()
  typeOf(useFetch(word && fetchTodos)).is<SkippableResult<Todo[], TaskError, undefined>>()
  typeOf(useFetch(fetchTodos, { enabled: isOpen })).is<SkippableResult<Todo[], TaskError, undefined>>()

  const { loading, error, data, status } = useFetch<User>(isOpen && '/me')
  if (loading || error) return
  typeOf(data).is<User | undefined>()
  if (status !== 'idle') typeOf(data).is<User>()
}

export function useSelect(isOpen: boolean) {
  typeOf(useFetch<Todo[], number>('/todos', { select: (todos) => todos.length })).is<FetchResult<number>>()
  typeOf(useFetch('/todos', { select: (todos: Todo[]) => todos.length })).is<FetchResult<number>>()
  typeOf(useFetch<Todo[]>('/todos', { select: (todos) => todos.slice(1) })).is<FetchResult<Todo[]>>()
  typeOf(useFetch(fetchUser(1), { select: (user) => user.name })).is<FetchResult<string, TaskError, undefined>>()
  const skippable = useFetch(fetchUser(1), { select: (user) => user.name, enabled: isOpen })
  typeOf(skippable).is<SkippableResult<string, TaskError, undefined>>()
  // @ts-expect-error Selected defaults to Data
  useFetch<Todo[]>('/todos', { select: (todos) => todos.length })
  // @ts-expect-error the task gives a user
  useFetch(fetchUser(1), { select: (todos: Todo[]) => todos.length })
}

interface Filter {
  done?: boolean
  tags: string[]
}

export function useEveryOption(filter: Filter, token: string | undefined) {
  const result = useFetch<Todo[], number>('POST /lists/:id', {
    params: { id: 7 },
    query: filter,
    body: new FormData(),
    method: 'PUT',
    headers: { Authorization: token },
    type: 'json',
    credentials: 'include',
    middleware: false,
    name: 'Lists',
    deps: [filter],
    select: (todos) => todos.length,
    initialData: [],
    keepPreviousData: true,
    debounce: 300,
    staleTime: Infinity,
    gcTime: 0,
    retry(error, attempt) {
      typeOf(error).is<FetchError>()
      return error.status === 404 ? false : attempt * 100
    },
    timeout: 1000,
    poll(todos) {
      typeOf(todos).is<Todo[]>()
      return todos.length > 0 && 1000
    },
    refetchOnFocus: true,
    refetchOnReconnect: false,
  })
  typeOf(result).is<FetchResult<number>>()
  useFetch('/todos', { query: new URLSearchParams(), headers: new Headers() })
}

declare global {
  // As Next.js declares it.
  interface RequestInit {
    next?: { revalidate?: number }
  }
}

export function useAFieldThatTheRuntimeAdds() {
  typeOf(useFetch<Todo[]>('/todos', { next: { revalidate: 60 } })).is<FetchResult<Todo[]>>()
}

export function useArgumentsThatAreHandedOn(options: FetchOptions<User>, source: Source<User>, isLocal: boolean) {
  typeOf(useFetch('/me', options)).is<SkippableResult<User>>()
  typeOf(useFetch(source)).is<SkippableResult<User, TaskError, unknown>>()
  typeOf(useFetch(isLocal ? fetchUser(1) : '/me').data).is<User | undefined>()
}

export function RefetchAsAHandler() {
  const { refetch } = useFetch<Todo[], number>('/todos', { select: (todos) => todos.length })
  typeOf(refetch({ query: { page: 2 }, params: { id: 1 } })).is<Run<number>>()
  addEventListener('online', refetch)
  // @ts-expect-error overrides are options
  refetch(2)
  // @ts-expect-error a query goes under `query`
  refetch({ page: 2 })
  return <button onClick={refetch} onKeyDown={refetch} />
}

export function useMistakes(id: number) {
  // @ts-expect-error no source
  useFetch()
  // @ts-expect-error a number is no source
  useFetch(id)
  // @ts-expect-error nor is a function that createTask did not make
  useFetch(async () => 1)
  // @ts-expect-error nor a key array
  useFetch(['todos', id])
  // @ts-expect-error a misspelt option
  useFetch('/todos', { staletime: 1 })
  // @ts-expect-error the hook makes its own signal
  useFetch('/todos', { signal: new AbortController().signal })
  // @ts-expect-error not a way to read a response
  useFetch('/todos', { type: 'xml' })
  // @ts-expect-error initialData of another type
  useFetch<Todo[]>('/todos', { initialData: 'none' })
  // @ts-expect-error initialData of another type than the task's
  useFetch(fetchUser(id), { initialData: 'none' })
  // @ts-expect-error the task needs its argument
  useFetch(fetchUser)
  // @ts-expect-error a task sends no query
  useFetch(fetchUser(id), { query: { page: 1 } })
  // @ts-expect-error the task gives a user
  useFetch<Todo[]>(fetchUser(id))
}
