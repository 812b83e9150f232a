import { createTask } from 'fetchwell'

// The compiler relates these two functions only if A and B are identical, which also tells `any` from the rest.
type Identical<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** `typeOf(value).is<Expected>()` compiles only if the value has exactly that type. */
export declare function typeOf<Actual>(value: Actual): {
  is<Expected>(...mismatch: Identical<Actual, Expected> extends true ? [] : [actual: Actual, expected: never]): void
}

export interface Todo {
  id: number
  title: string
  completed: boolean
}

export interface User {
  id: number
  name: string
  email: string
}

export interface FieldErrors {
  email: string
}

export const fetchUser = createTask('users/get', (id: number, { request }) => request<User>(`/users/${id}`))

export const fetchTodos = createTask('todos/list', (_, { request }) => request<Todo[]>('/todos'))

export const saveUser = createTask('users/save', async (user: User, { request, rejectWithValue }) => {
  if (!user.email) return rejectWithValue<FieldErrors>({ email: 'Required' })
  return request<User>('PUT /users/:id', { params: { id: user.id }, body: user })
})
