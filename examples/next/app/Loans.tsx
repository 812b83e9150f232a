'use client'

import { useFetch } from 'fetchwell'

interface Loan {
  id: number
  title: string
  daysLeft: number
}

export function Loans() {
  const { loading, data, error, refetch } = useFetch<Loan[]>('/loans')
  return (
    <>
      {error && <p role="alert">{error.message}</p>}
      <ul>
        {data?.map(({ id, title, daysLeft }) => (
          <li key={id}>
            <cite>{title}</cite>, due in {daysLeft} days
          </li>
        ))}
      </ul>
      <button onClick={refetch}>{loading ? 'Loading…' : 'Reload from the browser'}</button>
    </>
  )
}
