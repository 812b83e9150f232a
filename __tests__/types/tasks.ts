import type { AxiosInstance } from 'axios'
import {
  type Client,
  createTask,
  type FetchResult,
  type Task,
  type TaskContext,
  type TaskError,
  useClient,
  useFetch,
} from 'fetchwell'
import { useEffect } from 'react'
import { fetchTodos, fetchUser, type Todo, typeOf, type User } from './support'

export const saveUser = createTask('users/save', async (user: User, { request, rejectWithValue }) => {
  if (!user.email) return rejectWithValue({ email: 'Required' })
  return request<User>('PUT /users/:id', { params: { id: user.id }, body: user })
})
typeOf(saveUser).is<Task<User, User, { email: string }, undefined>>()

typeOf(fetchUser).is<Task<number, User, unknown, undefined>>()
typeOf(fetchTodos).is<Task<void, Todo[], unknown, undefined>>()
typeOf(createTask('no parameters', async () => 1)).is<Task<void, number, unknown, undefined>>()
typeOf(createTask('no promise', (text: string) => text.length)).is<Task<string, number, unknown, undefined>>()
typeOf(createTask('no data', async (_id: number) => {})).is<Task<number, void, unknown, undefined>>()

export const twoRejections = createTask('two rejections', async (id: number, { rejectWithValue }) => {
  if (id < 0) return rejectWithValue('negative')
  if (id > 9) return rejectWithValue({ max: 9 })
  return id > 0 ? [id] : null
})
typeOf(twoRejections).is<Task<number, number[] | null, string | { max: number }, undefined>>()

export const withMeta = createTask('meta', async (page: number, { request, fulfillWithValue, rejectWithValue }) => {
  if (page < 1) return rejectWithValue(page)
  return fulfillWithValue(await request<Todo[]>('/todos'), { total: 200 })
})
typeOf(withMeta).is<Task<number, Todo[], number, { total: number }>>()

export const optionalArgument = createTask('optional', async (page?: number) => page ?? 1)

export const withContext = createTask('context', (_, { signal, requestId, extra, client, request }) => {
  typeOf(signal).is<AbortSignal>()
  typeOf(requestId).is<string>()
  typeOf(extra).is<unknown>()
  typeOf(client).is<Client>()
  typeOf(request('/todos')).is<Promise<unknown>>()
})

export const withExtra = createTask(
  'extra',
  async (id: number, { extra, signal }: TaskContext<AxiosInstance>) =>
    (await extra.get<User>(`/${id}`, { signal })).data,
  {
    async condition(id, { extra, client }) {
      typeOf(id).is<number>()
      typeOf(extra).is<AxiosInstance>()
      return !client.getData(fetchUser(id))
    },
    dispatchConditionRejection: true,
    idGenerator: (id) => id.toFixed(),
    serializeError: (error) => ({ message: String(error) }),
    getPendingMeta: ({ arg, requestId }) => ({ label: arg.toFixed() + requestId }),
  },
)
typeOf(withExtra).is<Task<number, User, unknown, undefined>>()

export function useTasksAsSources(user: User) {
  typeOf(useFetch(saveUser(user))).is<FetchResult<User, TaskError<{ email: string }>, undefined>>()
  typeOf(useFetch(fetchTodos)).is<FetchResult<Todo[], TaskError, undefined>>()
  typeOf(useFetch(fetchTodos())).is<FetchResult<Todo[], TaskError, undefined>>()
  typeOf(useFetch(optionalArgument).data).is<number | undefined>()
  typeOf(useFetch(optionalArgument(2)).data).is<number | undefined>()
  typeOf(useFetch(withMeta(1)).meta).is<{ total: number } | undefined>()
}

export function useARunInAnEffect(id: number) {
  const client = useClient()
  useEffect(() => {
    const run = client.run(fetchUser(id))
    return () => run.abort()
  }, [client, id])
}

// @ts-expect-error the argument is missing
fetchUser()
// @ts-expect-error the argument is a number
fetchUser('7')
// @ts-expect-error it takes none
fetchTodos(1)
// @ts-expect-error a call only describes: it is no promise
fetchUser(7).then(String)
// @ts-expect-error the type comes first
createTask(async () => 1)
// @ts-expect-error an option cannot change the argument's type
createTask('ids', async (id: number) => id, { idGenerator: (id: string) => id })
