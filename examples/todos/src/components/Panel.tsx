import type { ReactNode } from 'react'
import { useIsPaused } from '../state/network'

interface Props {
  title: string
  hint: ReactNode
  /** A request is in flight behind what is shown. */
  busy?: boolean
  children: ReactNode
}

export function Panel({ title, hint, busy = false, children }: Props) {
  const isPaused = useIsPaused()
  return (
    <section className="card panel" aria-label={title} aria-busy={busy}>
      <div>
        <h2>{title}</h2>
        <p className="muted">{hint}</p>
      </div>
      {isPaused && (
        <p className="waiting" role="status">
          Waiting for a network. This will load when you are back online.
        </p>
      )}
      {children}
    </section>
  )
}
