import { useInfiniteFetch } from 'fetchwell'
import { Loading } from '../components/Loading'
import { LoadMore } from '../components/LoadMore'
import { Panel } from '../components/Panel'
import { Problem } from '../components/Problem'
import { TodoList } from '../components/TodoList'
import { todoEntity, type Todo } from '../data/model'
import { totalCount } from '../data/totalCount'

const PAGE_SIZE = 25

/** Infinite scroll, by offset. */
export function Feed() {
  const { loading, fetching, data, error, hasMore, loadMore, refetch } = useInfiniteFetch<Todo[]>('/todos', {
    query: { _start: 0, _limit: PAGE_SIZE },
    getNext(_lastPage, { pages, meta }) {
      const loaded = pages.flat().length
      return loaded < totalCount(meta) ? { query: { _start: loaded, _limit: PAGE_SIZE } } : null
    },
    normalize: todoEntity,
  })

  return (
    <Panel title="Feed" hint="Scroll down, and the next page loads as the end comes into view." busy={fetching}>
      {data ? <TodoList rows={data.flat()} /> : loading && <Loading rows={10} />}
      {error ? (
        <Problem error={error} onRetry={refetch} />
      ) : hasMore ? (
        <LoadMore busy={fetching} onLoad={loadMore} />
      ) : (
        data && <p className="muted">That is all of them.</p>
      )}
    </Panel>
  )
}
