'use client'

import { useFetch } from 'fetchwell'

export function Profile() {
  const { loading, data, error } = useFetch<{ name: string; email: string }>('/profile')
  if (loading) return <p>Loading…</p>
  if (error) return <p role="alert">{error.message}</p>
  return (
    <p>
      <b>{data.name}</b> · {data.email}
    </p>
  )
}
