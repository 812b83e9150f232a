import { useState } from 'react'
import { useOutbox } from 'fetchwell/offline'
import { queue, type Item } from '../data/outbox'
import { Change } from './Change'

/** Each write that has failed. One that is dismissed stays in the outbox, so nothing typed is lost. */
export function Notices() {
  const failed = useOutbox(queue).items.filter((item) => item.status === 'failed')
  return (
    <div className="notices">
      {failed.map((item) => (
        <Notice key={item.id} item={item} />
      ))}
    </div>
  )
}

function Notice({ item }: { item: Item }) {
  const [isDismissed, setDismissed] = useState(false)
  if (isDismissed) return null
  return (
    <div className="problem" role="alert">
      <p>
        <b>
          Could not <Change item={item} />, so it was rolled back.
        </b>
        <br />
        {item.error?.message}
      </p>
      <button onClick={() => queue.retry(item.id)}>Try again</button>
      <button onClick={() => setDismissed(true)}>Dismiss</button>
    </div>
  )
}
