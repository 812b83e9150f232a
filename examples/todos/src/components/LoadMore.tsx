import { useEffect, useRef } from 'react'
import { useIsPaused } from '../state/network'

/** A button that presses itself when it scrolls into view. */
export function LoadMore({ busy, onLoad }: { busy: boolean; onLoad: () => void }) {
  const button = useRef<HTMLButtonElement>(null)
  const isPaused = useIsPaused()

  useEffect(() => {
    if (busy || !button.current) return
    const observer = new IntersectionObserver((entries) => {
      if (entries.some((entry) => entry.isIntersecting)) onLoad()
    })
    observer.observe(button.current)
    return () => observer.disconnect()
  }, [busy, onLoad])

  return (
    <button ref={button} className="load-more" aria-disabled={busy} onClick={() => busy || onLoad()}>
      {isPaused ? 'Waiting for a network' : busy ? 'Loading…' : 'Load more'}
    </button>
  )
}
