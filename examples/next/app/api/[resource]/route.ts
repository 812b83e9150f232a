import { createVisitorClient } from '../../backend'

/** The browser's way to the backend, under the same paths that the server prefetches. */
export async function GET(_request: Request, { params }: { params: Promise<{ resource: string }> }) {
  const client = await createVisitorClient()
  const { data, error } = await client.fetch('/:resource', { params: await params, retry: 0 })
  if (error) return Response.json({ message: error.message }, { status: error.status ?? 502 })
  return Response.json(data)
}
