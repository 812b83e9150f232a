import { cookies } from 'next/headers'
import { createClient } from 'fetchwell/core'

/** A new client for the visitor of this request. One kept at module level would be shared by all visitors. */
export async function createVisitorClient() {
  const visitor = (await cookies()).get('visitor')?.value ?? 'alex'
  return createClient({ baseURL: process.env.API_URL, headers: { 'X-Visitor': visitor } })
}
