'use client'

import { useInfiniteFetch } from 'fetchwell'
import { catalogue } from './endpoints'

export function Books() {
  const { data = [], error, hasMore, loadMore, loadingMore } = useInfiniteFetch(catalogue)
  return (
    <>
      {error && <p role="alert">{error.message}</p>}
      <ol>
        {data
          .flatMap(({ titles }) => titles)
          .map((title) => (
            <li key={title}>
              <cite>{title}</cite>
            </li>
          ))}
      </ol>
      {hasMore && <button onClick={loadMore}>{loadingMore ? 'Loading…' : 'More from the browser'}</button>}
    </>
  )
}
