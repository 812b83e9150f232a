const MAX_LATENCY = 10_000

/** Calls `proceed` after `ms`, unless the browser hangs up first. */
export function delay(response, ms, proceed) {
  const timer = setTimeout(proceed, ms)
  response.on('close', () => clearTimeout(timer))
}

/** Middleware that is as slow and as unreliable as the request's `X-Latency` and `X-Failure` headers ask. */
export function simulateConditions() {
  let flakyWrites = 0

  function shouldFail(request) {
    const failure = request.get('X-Failure')
    if (failure === 'all') return true
    if (request.method === 'GET') return false
    return failure === 'writes' || (failure === 'some' && ++flakyWrites % 3 === 0)
  }

  return (request, response, next) => {
    const latency = Math.min(Number(request.get('X-Latency')) || 0, MAX_LATENCY)
    delay(response, latency, () => {
      if (shouldFail(request)) response.status(503).json({ message: 'The server was told to fail.' })
      else next()
    })
  }
}
