import { observe } from 'fetchwell'
import { requestLog } from '../state/requestLog'

export const RequestLog = observe(() => (
  <section className="card" aria-label="Requests">
    <h2>
      Requests <span className="badge">{requestLog.count}</span>
    </h2>
    {requestLog.count === 0 && <p className="muted">None yet. What you see came from storage.</p>}
    <ol className="log" tabIndex={0} aria-label="Requests, newest first">
      {requestLog.lines.map(({ id, method, path, search, outcome, ms }) => (
        <li key={id}>
          <b>{method}</b>
          <span>{path}</span>
          <b data-outcome={typeof outcome === 'number' ? (outcome < 400 ? 'ok' : 'failed') : outcome}>{outcome}</b>
          <span className="time">{ms !== undefined && `${ms} ms`}</span>
          {search && <span className="search">{search}</span>}
        </li>
      ))}
    </ol>
  </section>
))
