import { createVisitorClient } from '../../backend'

/** The browser's way to the backend, under the same paths that the server prefetches. */
export async function GET(request: Request, { params }: { params: Promise<{ resource: string }> }) {
  const client = await createVisitorClient()
  const query = new URL(request.url).searchParams
  const { data, error } = await client.fetch('/:resource', { params: await params, query, retry: 0 })
  if (error) return Response.json({ message: error.message }, { status: error.status ?? 502 })
  return Response.json(data)
}
