// The browser tests run this program too.
import { createStore, fetcher, observe, useFetch } from 'fetchwell'
import type { Todo } from './support'

const Spinner = () => <p>Loading…</p>

const List = ({ todos, onNext }: { todos: Todo[]; onNext(): void }) => (
  <>
    <ul>
      {todos.map(({ id, title }) => (
        <li key={id}>{title}</li>
      ))}
    </ul>
    <button onClick={onNext}>Next</button>
  </>
)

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

export const App = () => (
  <>
    <Todos />
    <Refresh />
    <button onClick={() => todoStore.updateParams({ _start: 20, _limit: 3 })}>Jump</button>
  </>
)
