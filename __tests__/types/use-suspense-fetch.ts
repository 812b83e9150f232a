import { type FetchError, type Source, type SuspenseResult, type TaskError, useSuspenseFetch } from 'fetchwell'
import { fetchTodos, fetchUser, type Todo, typeOf, type User } from './support'

export function useDataWithNoCheck() {
  const { data, error, loading } = useSuspenseFetch<User>('/users/:id', { params: { id: 1 } })
  typeOf(data).is<User>()
  typeOf(error).is<FetchError | undefined>()
  typeOf(loading).is<boolean>()
  typeOf(useSuspenseFetch(fetchTodos)).is<SuspenseResult<Todo[], TaskError, undefined>>()
  typeOf(useSuspenseFetch(fetchUser(1), { select: (user) => user.name }).data).is<string>()
}

export function useSkipping(id: number | undefined, isOpen: boolean, source: Source<User>) {
  typeOf(useSuspenseFetch(id && fetchUser(id)).data).is<User | undefined>()
  typeOf(useSuspenseFetch(source).data).is<User | undefined>()
  const { data, status } = useSuspenseFetch<User>('/me', { enabled: isOpen })
  typeOf(data).is<User | undefined>()
  if (status !== 'idle') typeOf(data).is<User>()
}

export function useMistakes() {
  // @ts-expect-error the task needs its argument
  useSuspenseFetch(fetchUser)
  // @ts-expect-error a task sends no query
  useSuspenseFetch(fetchUser(1), { query: {} })
}
