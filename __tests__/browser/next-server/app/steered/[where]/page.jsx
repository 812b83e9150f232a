import { notFound, redirect } from 'next/navigation'
import { createClient, createTask } from 'fetchwell/core'

export const dynamic = 'force-dynamic'

const findOrNotFound = createTask('find', (_, { request }) => request('/missing').catch(() => notFound()))

async function logInOn404(request, next) {
  const response = await next(request)
  return response.status === 404 ? redirect('/log-in') : response
}

export default async function Page({ params }) {
  const { where } = await params
  const client = createClient({ baseURL: process.env.API_URL })
  const retry = (_, attempt) => attempt < 3 && 0
  if (where === 'middleware') client.configure({ middleware: [logInOn404] })
  if (where === 'headers') client.configure({ headers: () => redirect('/log-in') })
  return client.fetch(where === 'task' ? findOrNotFound : '/missing', { retry }).unwrap()
}
