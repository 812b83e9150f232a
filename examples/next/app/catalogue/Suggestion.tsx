'use client'

import { useSuspenseFetch } from 'fetchwell'
import { getSuggestion } from './endpoints'

export function Suggestion() {
  const { data, loading, refetch } = useSuspenseFetch(getSuggestion)
  return (
    <>
      <p>
        You might like <cite>{data.title}</cite>.
      </p>
      <button onClick={refetch}>{loading ? 'Loading…' : 'Reload from the browser'}</button>
    </>
  )
}
