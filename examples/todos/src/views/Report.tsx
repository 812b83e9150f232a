import { useFetch } from 'fetchwell'
import { Loading } from '../components/Loading'
import { Panel } from '../components/Panel'
import { Problem } from '../components/Problem'

interface Progress {
  name: string
  done: number
  total: number
}

/** A slow request. Nothing here cancels it: unmounting does. */
export function Report() {
  const { loading, fetching, data, error, refetch } = useFetch<Progress[]>('/report', { staleTime: 0 })
  return (
    <Panel
      title="Report"
      hint="This takes four seconds. Leave before then and the request is cancelled."
      busy={fetching}
    >
      {loading ? (
        <Loading />
      ) : error ? (
        <Problem error={error} onRetry={refetch} />
      ) : (
        <ul className="rows" aria-label="Progress">
          {data.map(({ name, done, total }) => (
            <li key={name}>
              <span className="title">{name}</span>
              <progress aria-label={name} value={done} max={total} />
              <span className="muted">
                {done} of {total}
              </span>
            </li>
          ))}
        </ul>
      )}
    </Panel>
  )
}
