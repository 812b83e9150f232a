// A package that emits declarations has to be able to name the type of whatever it exports.
import {
  createClient,
  createTask,
  dehydrate,
  fetcher,
  useFetch,
  useFetchAll,
  useInfiniteFetch,
  useStore,
  useSuspenseFetch,
  useUpdate,
} from 'fetchwell'
import { entity, shape, table, useEntities } from 'fetchwell/entities'
import { logger } from 'fetchwell/plugins'
import { fetchUser, saveUser, type Todo } from './support'

export const client = createClient()
export const { fetch, run, patch, getData, subscribe } = client
export const state = dehydrate(client)
export const plugin = logger()
export const { Named } = fetcher
export const call = fetchUser(1)
export const { pending, fulfilled, rejected } = saveUser
export const task = createTask('task', (_, { fulfillWithValue }) => fulfillWithValue(1, { page: 1 }))
export const outcome = async () => await client.run(call)
export const failure = async () => (await client.run(call)).error

export const todo = entity<Todo>('todos')
export const page = shape({ items: todo })
export const todos = table(todo)
export const first = todo.byId(1)

export const useTodos = () => useFetch<Todo[]>('/todos')
export const useSpread = () => ({ ...useFetch(call) })
export const useError = () => useFetch(call).error
export const useMaybe = (id?: number) => useFetch(id && fetchUser(id))
export const useSuspended = (id?: number) => useSuspenseFetch(id && fetchUser(id))
export const useAll = () => useFetchAll([call, '/todos'])
export const useNamed = () => useFetchAll<[Todo]>(['/todos/1'])
export const usePages = () => useInfiniteFetch<Todo[]>('/todos', { getNext: () => null })
export const useSave = () => useUpdate(saveUser)
export const useAdd = () => useUpdate<Todo, { body: Todo }>('/todos')
export const useTable = () => useEntities(todo)
export const useSnapshot = <State extends object>(store: State) => useStore(store)
