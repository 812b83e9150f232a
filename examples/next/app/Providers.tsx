'use client'

import { useState, type ReactNode } from 'react'
import { createClient, FetchProvider } from 'fetchwell'

export function Providers({ children }: { children: ReactNode }) {
  // In state, so that each render on the server has its own client and the browser keeps one.
  const [client] = useState(() => createClient({ baseURL: '/api', staleTime: 60_000 }))
  return <FetchProvider client={client}>{children}</FetchProvider>
}
