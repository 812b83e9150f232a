import { createStore } from 'fetchwell'

interface Line {
  id: number
  method: string
  path: string
  search: string
  outcome: number | 'pending' | 'cancelled' | 'failed'
  ms?: number
}

const MAX_LINES = 50

export const requestLog = createStore({ count: 0, lines: [] as Line[] })

/** Client middleware. It sees each attempt on the wire, so retries show and cache hits do not. */
export async function logRequests(request: Request, next: (request: Request) => Promise<Response>) {
  const { pathname, search } = new URL(request.url)
  const id = ++requestLog.count
  const startedAt = performance.now()
  requestLog.lines.unshift({ id, method: request.method, path: pathname, search, outcome: 'pending' })
  requestLog.lines.splice(MAX_LINES)

  function finish(outcome: Line['outcome']) {
    const line = requestLog.lines.find((line) => line.id === id)
    if (line) Object.assign(line, { outcome, ms: Math.round(performance.now() - startedAt) })
  }

  try {
    const response = await next(request)
    finish(response.status)
    return response
  } catch (error) {
    finish(request.signal.aborted ? 'cancelled' : 'failed')
    throw error
  }
}
