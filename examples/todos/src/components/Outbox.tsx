import { useStore } from 'fetchwell'
import { useOutbox } from 'fetchwell/offline'
import { queue } from '../data/outbox'
import { network } from '../state/network'

type Item = ReturnType<typeof queue.getState>['items'][number]

function describe(item: Item) {
  if (item.name === 'addTodo') return `Add “${item.input.body.title}”`
  if (item.name === 'deleteTodo') return 'Delete a todo'
  const { title, completed } = item.input.body
  return title ? `Rename to “${title}”` : `Mark a todo as ${completed ? 'done' : 'open'}`
}

export function Outbox() {
  const { isOffline } = useStore(network)
  const { items } = useOutbox(queue)
  return (
    <section className="card" aria-label="Outbox">
      <div className="pager">
        <h2>
          Outbox <span className="badge">{items.length}</span>
        </h2>
        <button role="switch" aria-checked={isOffline} onClick={() => network.setOffline(!isOffline)}>
          Offline
        </button>
      </div>
      {items.length === 0 ? (
        <p className="muted">Go offline, change something, and reload the page.</p>
      ) : (
        <ol className="rows outbox">
          {items.map((item) => (
            <li key={item.id}>
              <span className="title">
                {describe(item)}
                {item.status === 'failed' && <small>{item.error?.message}</small>}
              </span>
              {item.status === 'failed' ? (
                <>
                  <button onClick={() => queue.retry(item.id)}>Retry</button>
                  <button onClick={() => queue.discard(item.id)}>Discard</button>
                </>
              ) : (
                <span className="muted">{item.status === 'sending' ? 'Sending' : 'Waiting'}</span>
              )}
            </li>
          ))}
        </ol>
      )}
    </section>
  )
}
