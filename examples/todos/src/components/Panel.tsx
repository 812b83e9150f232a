import type { ReactNode } from 'react'

interface Props {
  title: string
  hint: ReactNode
  /** A request is in flight behind what is shown. */
  busy?: boolean
  children: ReactNode
}

export function Panel({ title, hint, busy = false, children }: Props) {
  return (
    <section className="card panel" aria-label={title} aria-busy={busy}>
      <div>
        <h2>{title}</h2>
        <p className="muted">{hint}</p>
      </div>
      {children}
    </section>
  )
}
