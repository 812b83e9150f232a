import type { ReactNode } from 'react'
import { Hydrate } from 'fetchwell'
import { dehydrate } from 'fetchwell/core'
import { createVisitorClient } from './backend'

/** A server component that loads `url` and hands the answer to the hooks below it. If it fails, the browser asks. */
export async function Prefetch({ url, children }: { url: string; children: ReactNode }) {
  const client = await createVisitorClient()
  await client.fetch(url)
  return <Hydrate state={dehydrate(client)}>{children}</Hydrate>
}
