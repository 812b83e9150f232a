import { useState } from 'react'
import { useFetch } from 'fetchwell'
import { Loading } from '../components/Loading'
import { Panel } from '../components/Panel'
import { Problem } from '../components/Problem'
import { TodoList } from '../components/TodoList'
import { todoEntity, type Todo } from '../data/model'
import { useIsPaused } from '../state/network'

/** A debounced search that is skipped while the box is empty. */
export function Search() {
  const [text, setText] = useState('')
  const isPaused = useIsPaused()
  const q = text.trim()
  const { loading, fetching, data, error, isPrevious, refetch } = useFetch<Todo[]>(q ? '/todos' : null, {
    query: { q, _limit: 20 },
    debounce: 300,
    keepPreviousData: true,
    normalize: todoEntity,
  })

  return (
    <Panel title="Search" hint="One request when you pause. The old results stay until it answers." busy={fetching}>
      <input
        type="search"
        aria-label="Search todos"
        placeholder="Try “kite” or “posters”"
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      {error && <Problem error={error} onRetry={refetch} />}
      {data && !(isPrevious && isPaused) ? (
        <div className={isPrevious ? 'previous' : undefined}>
          <TodoList rows={data} />
        </div>
      ) : (
        loading && <Loading />
      )}
    </Panel>
  )
}
