import { createStore, fetcher, observe, useFetch } from 'fetchwell'
import type { ReactElement } from 'react'
import type { Todo } from './support'

declare function Spinner(): ReactElement
declare function List(props: { todos: Todo[]; onNext(): void }): ReactElement

const todoStore = createStore({
  params: { _start: 0, _limit: 5 },
  updateParams(params: { _start: number; _limit: number }) {
    todoStore.params = params
  },
})

const Todos = observe(() => {
  const { params } = todoStore
  const { loading, data, error, refetch } = useFetch<Todo[]>('/todos', {
    name: 'GetTodos',
    query: params,
    deps: [params],
  })
  if (loading) return <Spinner />
  if (error) return <p>{error.message}</p>
  return <List todos={data} onNext={() => refetch({ query: { _start: 5, _limit: 5 } })} />
})

// No type test declares GetTodos in `Fetchers`: the program has to compile without that.
const Refresh = () => <button onClick={() => fetcher.GetTodos.refetch()}>Refresh</button>

export const app = [<Todos key="todos" />, <Refresh key="refresh" />]
