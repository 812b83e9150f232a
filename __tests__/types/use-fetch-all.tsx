import { type FetchError, type FetchResult, type SkippableResult, type TaskError, useFetchAll } from 'fetchwell'
import { fetchTodos, fetchUser, type Todo, typeOf, type User } from './support'

export function useATuple() {
  const { loading, error, data, results } = useFetchAll([fetchUser(1), fetchTodos, '/anything'])
  typeOf(results[0]).is<FetchResult<User, TaskError, undefined>>()
  typeOf(results[2]).is<FetchResult<unknown>>()
  // @ts-expect-error there are three
  void results[3]
  if (loading || error) typeOf(data).is<[User, Todo[], unknown] | undefined>()
  else typeOf(data).is<[User, Todo[], unknown]>()
}

export function useAListOfAnyLength(ids: number[]) {
  typeOf(useFetchAll(ids.map((id) => fetchUser(id))).data).is<User[] | undefined>()
  typeOf(useFetchAll(ids.map((id) => ({ source: fetchUser(id), staleTime: 0 }))).data).is<User[] | undefined>()
  typeOf(useFetchAll([fetchTodos, ...ids.map((id) => fetchUser(id))]).data).is<[Todo[], ...User[]] | undefined>()
  typeOf(useFetchAll(ids.map((id) => `/users/${id}`)).error).is<FetchError | undefined>()
}

export function useItemsWithOptions() {
  const { data } = useFetchAll([
    { source: '/todos', query: { done: true }, select: (todos: Todo[]) => todos.length },
    { source: fetchUser(1), staleTime: 0 },
  ])
  typeOf(data).is<[number, User] | undefined>()
}

export function useItemsThatSkip(id: number | undefined, isOpen: boolean) {
  const { data, results } = useFetchAll([id && fetchUser(id), { source: fetchTodos, enabled: isOpen }, fetchTodos])
  typeOf(data).is<[User | undefined, Todo[] | undefined, Todo[]] | undefined>()
  typeOf(results[0]).is<SkippableResult<User, TaskError, undefined>>()
  typeOf(useFetchAll([fetchTodos], { enabled: isOpen }).data).is<[Todo[] | undefined] | undefined>()
}

export function useNamedData(urls: string[], isOpen: boolean) {
  const { data, results } = useFetchAll<[User, Todo[]]>(['/me', { source: '/todos', query: { done: true } }])
  typeOf(data).is<[User, Todo[]] | undefined>()
  const [first] = results
  if (!first.loading && !first.error) typeOf(first.data).is<User>()
  typeOf(useFetchAll<User[]>(urls).data).is<User[] | undefined>()
  typeOf(useFetchAll<string[]>(urls).data).is<string[] | undefined>()
  typeOf(useFetchAll<[User | undefined]>([isOpen && '/me']).data).is<[User | undefined] | undefined>()
  typeOf(useFetchAll<User[]>(urls, { enabled: isOpen }).data).is<(User | undefined)[] | undefined>()
  // @ts-expect-error an item that can skip may have no data
  useFetchAll<[User]>([isOpen && '/me'])
  // @ts-expect-error one source is missing
  useFetchAll<[User, Todo[]]>(['/me'])
}

export function RefetchAsAHandler() {
  // @ts-expect-error it takes a list
  useFetchAll('/todos')
  // @ts-expect-error the task needs its argument
  useFetchAll([fetchUser])
  // @ts-expect-error an item has a `source`
  useFetchAll([{ url: '/todos' }])
  return <button onClick={useFetchAll(['/todos']).refetch} />
}
