import { type FetchError, fetcher, type Run, type TaskError, type UpdateState, useUpdate } from 'fetchwell'
import { fetchTodos, fetchUser, type FieldErrors, saveUser, type Todo, typeOf, type User } from './support'

export function useTheToggleOfTheDocs() {
  const [toggle, { loading, error }] = useUpdate<Todo, { params: { id: number }; body: Partial<Todo> }>(
    'PATCH /todos/:id',
    {
      optimistic: (patch, { params, body }) =>
        patch<Todo[]>('/todos', (todos) => todos.map((t) => (t.id === params.id ? { ...t, ...body } : t))),
      invalidates: '/todos',
    },
  )
  typeOf(toggle({ params: { id: 1 }, body: { completed: true } })).is<Run<Todo>>()
  typeOf(loading).is<boolean>()
  typeOf(error).is<FetchError | undefined>()
  toggle({ params: { id: 1 }, body: {}, headers: { 'If-Match': '7' }, timeout: 500 })
  // @ts-expect-error the input is required
  toggle()
  // @ts-expect-error params are missing
  toggle({ body: {} })
  // @ts-expect-error not a field of a todo
  toggle({ params: { id: 1 }, body: { done: true } })
}

export function useCallbacksAndTheErrorBody() {
  const [, state] = useUpdate<User, { body: User }, FieldErrors>('/users', {
    serial: 'users',
    retry: 1,
    invalidates: ['/users/*', fetchUser, fetchUser(1), fetcher.Users, ({ path }) => path === '/me'],
    optimistic(_patch, input, { requestId }) {
      typeOf(input).is<{ body: User }>()
      typeOf(requestId).is<string>()
    },
    onSuccess(data, input) {
      typeOf(data).is<User>()
      typeOf(input).is<{ body: User }>()
    },
    onError(error) {
      typeOf(error.data).is<FieldErrors | undefined>()
      if (error.name === 'HttpError') typeOf(error.data).is<FieldErrors>()
    },
  })
  typeOf(state).is<UpdateState<User, FetchError<FieldErrors>>>()
  typeOf(state.status).is<'idle' | 'loading' | 'error' | 'success'>()
  if (state.status === 'success') typeOf(state.data).is<User>()
}

export function useATask(user: User) {
  const [save, { data, error }] = useUpdate(saveUser, {
    optimistic: (patch, next) => patch(fetchUser(next.id), (old) => ({ ...old, name: next.name })),
    onSuccess(saved, input) {
      typeOf(saved).is<User>()
      typeOf(input).is<User>()
    },
    onError: (failure) => typeOf(failure).is<TaskError<FieldErrors>>(),
  })
  typeOf(save(user)).is<Run<User, TaskError<FieldErrors>, undefined>>()
  typeOf(data).is<User | undefined>()
  if (error?.name === 'RejectedError') typeOf(error.data).is<FieldErrors>()
  // @ts-expect-error the argument is required
  save()
  // @ts-expect-error the argument is the user itself
  save({ body: user })
  // @ts-expect-error it takes the task, not a call
  useUpdate(saveUser(user))
  // @ts-expect-error a task sends no headers
  useUpdate(saveUser, { headers: {} })
  // @ts-expect-error a callback cannot change the type of the data
  useUpdate(saveUser, { onSuccess: (todo: Todo) => todo })
}

export function UpdatesAsHandlers() {
  const [logOut, { reset }] = useUpdate('/logout')
  const [reload] = useUpdate(fetchTodos)
  const [save] = useUpdate(saveUser)
  typeOf(logOut({ body: { everywhere: true } })).is<Run<unknown>>()
  typeOf(reload()).is<Run<Todo[], TaskError, undefined>>()
  return (
    <>
      <button onClick={logOut} onFocus={reload} onBlur={reset} />
      {/* @ts-expect-error an event is not a user */}
      <button onClick={save} />
    </>
  )
}
