import { useStore } from 'fetchwell'
import { conditions, type Failure } from '../state/conditions'

export function Controls() {
  const { latency, failure } = useStore(conditions)
  return (
    <section className="card" aria-label="Server">
      <h2>Server</h2>
      <div className="controls">
        <label htmlFor="latency">Latency</label>
        <select id="latency" value={latency} onChange={(event) => conditions.setLatency(Number(event.target.value))}>
          <option value={0}>None</option>
          <option value={300}>300 ms</option>
          <option value={1000}>1 s</option>
          <option value={3000}>3 s</option>
        </select>
        <label htmlFor="failure">Failure</label>
        <select id="failure" value={failure} onChange={(event) => conditions.setFailure(event.target.value as Failure)}>
          <option value="none">Never</option>
          <option value="some">Every third write</option>
          <option value="writes">Every write</option>
          <option value="all">Every request</option>
        </select>
      </div>
    </section>
  )
}
