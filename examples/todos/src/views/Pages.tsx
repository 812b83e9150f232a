import { useState } from 'react'
import { useFetch } from 'fetchwell'
import { Loading } from '../components/Loading'
import { Pager } from '../components/Pager'
import { Panel } from '../components/Panel'
import { Problem } from '../components/Problem'
import { TodoList } from '../components/TodoList'
import { todoEntity, type Todo } from '../data/model'
import { totalCount } from '../data/totalCount'

const PAGE_SIZE = 5
const queryFor = (page: number) => ({ _start: (page - 1) * PAGE_SIZE, _limit: PAGE_SIZE })

/** Paging by `refetch({ query })`. The override holds, so Refresh reloads the page that is showing. */
export function Pages() {
  const [page, setPage] = useState(1)
  const { loading, fetching, data, error, meta, refetch } = useFetch<Todo[]>('/todos', {
    name: 'GetTodos',
    query: queryFor(1),
    normalize: todoEntity,
  })

  function goTo(page: number) {
    setPage(page)
    refetch({ query: queryFor(page) })
  }

  return (
    <Panel title="Pages" hint="Each page is a refetch with a new query. Refresh stays on the page." busy={fetching}>
      {loading ? <Loading /> : error ? <Problem error={error} onRetry={refetch} /> : <TodoList rows={data} />}
      <Pager page={page} pageCount={Math.ceil(totalCount(meta) / PAGE_SIZE)} busy={fetching} onChange={goTo} />
    </Panel>
  )
}
