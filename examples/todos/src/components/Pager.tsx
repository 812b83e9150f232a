import { useEffect } from 'react'

interface Props {
  page: number
  /** 0 while it is not known. */
  pageCount: number
  /** The page is loading, so `pageCount` may be out of date. */
  busy: boolean
  onChange: (page: number) => void
}

// `aria-disabled` rather than `disabled`, so that a button keeps the focus on reaching the last page.
export function Pager({ page, pageCount, busy, onChange }: Props) {
  const hasPrevious = page > 1
  const hasNext = page < pageCount
  const isPastEnd = pageCount > 0 && page > pageCount

  // The last todo of the last page has been deleted.
  useEffect(() => {
    if (isPastEnd && !busy) onChange(pageCount)
  })

  return (
    <nav className="pager" aria-label="Paging">
      <button aria-disabled={!hasPrevious} onClick={() => hasPrevious && onChange(page - 1)}>
        Previous
      </button>
      <span className="muted" aria-live="polite">
        Page {page} {pageCount > 0 && !isPastEnd && `of ${pageCount}`}
      </span>
      <button aria-disabled={!hasNext} onClick={() => hasNext && onChange(page + 1)}>
        Next
      </button>
    </nav>
  )
}
