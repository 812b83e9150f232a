import { createTask, endpoint, infinite, useUpdate } from 'fetchwell'
import { type Collection, collection } from 'fetchwell/collections'
import { openapi } from 'fetchwell/openapi'
import { typeOf } from './support'
import type { paths, Pet } from './support-paths'

type Id = number | string
export interface Todo {
  id: Id
  title: string
  done: boolean
  at: number
}
export interface Feed {
  items: Todo[]
  count: number
  next?: string
}
interface Report {
  open: Todo[]
  stats: { matches: number }
}

const listTodos = endpoint<Todo[]>('/todos')
const listByState = endpoint<Todo[], { query: { done: boolean } }>('/todos')
const feed = infinite(endpoint<Feed, { query?: { after?: string } }>('/feed'), {
  getNext: ({ next }) => (next ? { query: { after: next } } : null),
})
const getReport = endpoint<Report>('/report')
const getTodo = endpoint<Todo, { params: { id: Id } }>('/todos/:id')
const listNames = endpoint<{ id: number; name: string }[]>('/names')

export const todos = collection<Todo>({
  lists: [
    listTodos,
    '/archive',
    createTask('todos/list', (): Todo[] => []),
    { target: listByState, has: (todo, { query }) => String(todo.done) === query.done },
    { target: feed, rows: 'items', total: 'count', has: () => true, order: (a, b) => b.at - a.at },
    { target: getReport, rows: 'open', total: 'stats.matches', order: 'first' },
    { target: '/search', rows: 'hits', total: 'found' },
  ],
  details: getTodo,
})

export function TheOptionsFitAnEndpoint() {
  type ById = { params: { id: Id } }
  const addTodo = endpoint<Todo, { body: { title: string } }>(
    'POST /todos',
    todos.creates(({ body }) => ({ ...body, done: false, at: Date.now() })),
  )
  endpoint<Todo, { body: { title: string; notify: boolean } }>('POST /todos', {
    ...todos.creates(({ body }, { requestId }) => ({ ...body, id: requestId })),
    onSuccess: (todo) => typeOf(todo).is<Todo>(),
  })
  endpoint<{ todo: Todo }, { body: Todo }>('POST /todos', { ...todos.creates(), idOf: ({ todo }) => todo.id })
  endpoint<Todo, ById & { body: Partial<Todo> }>('PATCH /todos/:id', todos.updates())
  endpoint<Todo, ById>(
    'POST /todos/:id/finish',
    todos.updates(() => ({ done: true })),
  )
  endpoint<null, ById>('DELETE /todos/:id', todos.removes())
  useUpdate('DELETE /todos/:id', todos.removes())
  typeOf(useUpdate(addTodo)[1].data).is<Todo | undefined>()

  endpoint<Todo, ById>(
    'POST /a',
    // @ts-expect-error a misspelt field
    todos.updates(() => ({ title: '', dnoe: true })),
  )
  endpoint<Todo, ById>(
    'POST /a',
    // @ts-expect-error a field of the wrong type
    todos.creates(() => ({ done: 'no' })),
  )
  endpoint<Todo, { body: { title: string } }>(
    'POST /a',
    // @ts-expect-error the input has no such field
    todos.creates(({ body }) => ({ title: body.titel })),
  )
}

export function theOptionsFitOpenApi() {
  const api = openapi<paths>()
  const pets = collection<Pet>({ lists: [api('GET /pet'), api('GET /pet:search')], details: api('GET /pet/{petId}') })
  api(
    'POST /pet',
    pets.creates(({ body }) => ({ name: body.name })),
  )
  api('POST /pet', pets.creates())
  api('POST /pet/{petId}/photo', { ...pets.updates(({ params }) => ({ id: params.petId })), retry: 1 })
  api('DELETE /pet/{petId}', pets.removes())
}

export function aDescriptionIsCheckedAgainstTheData() {
  // @ts-expect-error other rows
  collection<Todo>({ lists: [listNames] })
  // @ts-expect-error the rows are wrapped
  collection<Todo>({ lists: [feed] })
  // @ts-expect-error the rows are wrapped
  collection<Todo>({ lists: [{ target: feed }] })
  // @ts-expect-error the rows are not wrapped
  collection<Todo>({ lists: [{ target: listTodos, rows: 'items' }] })
  // @ts-expect-error misspelt
  collection<Todo>({ lists: [{ target: feed, rows: 'itmes' }] })
  // @ts-expect-error no rows
  collection<Todo>({ lists: [{ target: feed, rows: 'count' }] })
  // @ts-expect-error misspelt
  collection<Todo>({ lists: [{ target: feed, rows: 'items', total: 'cuont' }] })
  // @ts-expect-error no number
  collection<Todo>({ lists: [{ target: feed, rows: 'items', total: 'next' }] })
  // @ts-expect-error misspelt
  collection<Todo>({ lists: [listTodos], id: 'uid' })
  // @ts-expect-error no id
  collection<Todo>({ lists: [listTodos], id: 'done' })
  // @ts-expect-error a list is no detail
  collection<Todo>({ details: listTodos })
  // @ts-expect-error misspelt
  collection<Todo>({ lists: [{ target: listTodos, has: (todo) => todo.dnoe }] })
  // @ts-expect-error misspelt
  collection<Todo>({ lists: [{ target: listTodos, oder: 'first' }] })
  collection<Todo>({ lists: [listTodos], id: (todo) => todo.title })
}

export function theTypeOfThePagesMakesTheCheckExact() {
  collection<Todo, Feed | Report>({
    lists: [
      listTodos,
      { target: feed, rows: 'items', total: 'count' },
      { target: getReport, rows: 'open', total: 'stats.matches' },
    ],
  })
  // @ts-expect-error misspelt
  collection<Todo, Report>({ lists: [{ target: getReport, rows: 'opne' }] })
  // @ts-expect-error misspelt
  collection<Todo, Report>({ lists: [{ target: getReport, rows: 'open', total: 'stats.matchs' }] })
  // @ts-expect-error the other list's field
  collection<Todo, Feed | Report>({ lists: [{ target: getReport, rows: 'items' }] })
}

export function rowsAreTyped(todo: Todo) {
  typeOf(todos).is<Collection<Todo>>()
  typeOf(todos.keyOf(todo)).is<string>()
  typeOf(todos.isNew(todo)).is<boolean>()
  todos.put(todo)
  todos.remove(todo.id)
  // @ts-expect-error misspelt
  todos.put({ ...todo, dnoe: true })
}
