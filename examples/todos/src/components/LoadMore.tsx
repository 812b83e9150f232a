import { useEffect, useRef } from 'react'

/** A button that presses itself when it scrolls into view. */
export function LoadMore({ busy, onLoad }: { busy: boolean; onLoad: () => void }) {
  const button = useRef<HTMLButtonElement>(null)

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
      {busy ? 'Loading…' : 'Load more'}
    </button>
  )
}
