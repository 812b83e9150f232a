import { useFetch, useStore } from 'fetchwell'
import { AddTodo } from '../components/AddTodo'
import { BoardPager } from '../components/BoardPager'
import { Loading } from '../components/Loading'
import { Panel } from '../components/Panel'
import { Problem } from '../components/Problem'
import { TodoDetail } from '../components/TodoDetail'
import { TodoList } from '../components/TodoList'
import { todoEntity, type Todo } from '../data/model'
import { totalCount } from '../data/totalCount'
import { board, PAGE_SIZE } from '../state/board'

/** Paging through a store, optimistic updates, and a detail pane that follows the list. */
export function Board() {
  const { params, selectedId } = useStore(board)
  const { loading, fetching, data, error, meta, refetch } = useFetch<Todo[]>(
    '/todos?_sort=id&_order=desc&_expand=user',
    {
      name: 'GetTodos',
      query: params,
      deps: [params],
      normalize: todoEntity,
    },
  )

  return (
    <>
      <Panel title="Board" hint="Changes show at once. Turn on failures to see them rolled back." busy={fetching}>
        <AddTodo />
        {error && <Problem error={error} onRetry={refetch} />}
        {data ? (
          <TodoList rows={data} selectedId={selectedId} showOwners onSelect={board.select} />
        ) : (
          loading && <Loading rows={PAGE_SIZE} />
        )}
        <BoardPager total={totalCount(meta)} busy={fetching} />
      </Panel>
      <section className="card" aria-label="Details">
        {selectedId === null ? (
          <p className="muted">Choose a title to see its details here, with no request.</p>
        ) : (
          <TodoDetail todo={data?.find(({ id }) => id === selectedId)} />
        )}
      </section>
    </>
  )
}
