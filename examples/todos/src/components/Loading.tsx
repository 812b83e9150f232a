import { useIsPaused } from '../state/network'

export function Loading({ rows = 5 }: { rows?: number }) {
  if (useIsPaused()) return null
  return (
    <div className="loading" role="status" aria-label="Loading">
      {Array.from({ length: rows }, (_, index) => (
        <div key={index} />
      ))}
    </div>
  )
}
