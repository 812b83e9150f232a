import { createClient, createTask } from 'fetchwell/core'

const viaTask = createTask('count', (_, { request }) => request('/count', { cache: 'no-store' }))

/** Nothing but these requests tells Next that the page is dynamic. */
export default async function Page() {
  const client = createClient({ baseURL: process.env.API_URL })
  const wrapped = createClient({ baseURL: process.env.API_URL, middleware: [(request, next) => next(request)] })
  const counts = await Promise.all([
    client.request('/count', { cache: 'no-store' }),
    wrapped.request('/count', { cache: 'no-store' }),
    client.fetch(viaTask, { retry: 2 }).unwrap(),
  ])
  return <p>{`Counts: ${counts.sort()}`}</p>
}
