import { endpoint, type FetchError, type RunResult } from 'fetchwell'
import { type AutosaveState, useAutosave } from 'fetchwell/autosave'
import { fetchUser, type Todo, typeOf } from './support'

const editTodo = endpoint<Todo, { params: { id: number }; body: Omit<Todo, 'id'> }>('PATCH /todos/:id')

export function useChangesAreAPartOfTheBody() {
  const [save, state] = useAutosave(editTodo, {
    params: { id: 1 },
    wait: 200,
    maxWait: 1000,
    onSuccess: (todo) => typeOf(todo).is<Todo>(),
  })
  save({ title: 'Milk' })
  // @ts-expect-error not a field of the body
  save({ done: true })
  // @ts-expect-error the field has another type
  save({ title: 7 })
  typeOf(state.flush()).is<Promise<RunResult<Todo | undefined>>>()
  if (state.status === 'error') typeOf(state.error).is<FetchError>()
  else typeOf(state.error).is<undefined>()
  const forAChild: AutosaveState = state
  return <button onClick={state.discard}>{forAChild.status}</button>
}

export function useAnEndpointWithoutTypes() {
  const [save] = useAutosave(endpoint('PATCH /settings'))
  save({ theme: 'dark' })
  // @ts-expect-error changes are an object
  save('dark')
}

export function useMistakes() {
  // @ts-expect-error the params are missing
  useAutosave(editTodo)
  // @ts-expect-error the id is missing
  useAutosave(editTodo, { params: {} })
  // @ts-expect-error the id is a number
  useAutosave(editTodo, { params: { id: '1' } })
  // @ts-expect-error the body comes from save
  useAutosave(editTodo, { params: { id: 1 }, body: { title: '', completed: true } })
  // @ts-expect-error a URL has no optimistic to show the changes with
  useAutosave('PATCH /todos/1')
  // @ts-expect-error a task has no body
  useAutosave(endpoint(fetchUser))
}
