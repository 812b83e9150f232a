import { createClient } from 'fetchwell/core'

export const dynamic = 'force-dynamic'

async function againOn503(request, next) {
  const response = await next(request)
  return response.status === 503 ? next(request) : response
}

export default async function Page() {
  const through = (middleware) => createClient({ baseURL: process.env.API_URL, middleware: [middleware] })
  const retried = await through((request, next) => next(request)).request('/flaky/retried')
  const resent = await through(againOn503).request('/flaky/resent', { retry: 0 })
  return <p>{`Attempts: ${retried} and ${resent}`}</p>
}
