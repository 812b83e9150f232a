import { useStore } from 'fetchwell'
import { useOutbox } from 'fetchwell/offline'
import { queue } from '../data/outbox'
import { network } from '../state/network'
import { Change } from './Change'

export function Outbox() {
  const { isOffline } = useStore(network)
  const { status, items } = useOutbox(queue)
  return (
    <section className="card" aria-label="Outbox" aria-busy={status === 'sending'}>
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
                <Change item={item} />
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
