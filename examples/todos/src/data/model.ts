import { entity } from 'fetchwell/entities'

export interface User {
  id: number
  name: string
  team: string
  email: string
}

export interface Todo {
  /** A string until the server has given the todo its number. */
  id: number | string
  title: string
  completed: boolean
  userId: number
  user?: User
}

export const userEntity = entity<User>('users')
export const todoEntity = entity<Todo>('todos', { relations: { user: userEntity } })

declare module 'fetchwell' {
  interface Fetchers {
    GetTodos: Todo[]
  }
}
