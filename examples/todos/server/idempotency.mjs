/** Middleware that answers a repeated `Idempotency-Key` as it did the first time, without applying the write again. */
export function rememberWrites() {
  // A real server keeps these in its database, per user, and writes them in the same transaction as the change.
  const answers = new Map()

  return (request, response, next) => {
    const key = request.get('Idempotency-Key')
    if (!key) return next()
    if (answers.has(key)) {
      const answer = answers.get(key)
      if (answer) response.status(answer.status).json(answer.body)
      else response.status(409).json({ message: 'This write is still being applied.' })
      return
    }
    answers.set(key, undefined)
    const jsonp = response.jsonp.bind(response)
    response.jsonp = (body) => {
      answers.set(key, { status: response.statusCode, body: structuredClone(body) })
      return jsonp(body)
    }
    next()
  }
}
