import { readFileSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import express from 'express'
import { accountOperations } from './accounts.mjs'
import { articleOperations } from './articles.mjs'
import { imageOperations } from './images.mjs'
import { Refusal } from './refusal.mjs'
import { streamOperations } from './streams.mjs'

const { paths, servers } = JSON.parse(readFileSync(new URL('../openapi.json', import.meta.url), 'utf8'))

const operations = Object.entries(paths).flatMap(([path, { parameters, ...methods }]) =>
  Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
)

function urlOfImage(id) {
  return servers[0].url + operations.find(({ operationId }) => operationId === 'getImage').path.replace('{id}', id)
}

/**
 * The API that openapi.json describes. The document gives each operation its method and path, and says whether it
 * needs a login. `data` stands for a database, and so outlives a restart. The times are in ms.
 */
export function createApi({ data, latency = 400, wordTime = 90, downTime = 4000 }) {
  const streams = new Set()
  let downUntil = 0

  const handlers = {
    ...accountOperations(data),
    ...articleOperations(data),
    ...imageOperations(data, urlOfImage),
    ...streamOperations(data, { streams, wordTime }),
    restart(_, response) {
      downUntil = Date.now() + downTime
      for (const stream of streams) stream.destroy()
      response.status(204).end()
    },
  }

  // Answers depend on the user, and the app has a cache of its own.
  const app = express()
    .set('etag', false)
    .use(express.json({ limit: '1mb' }))
  app.use(async (request, response, next) => {
    response.set('Cache-Control', 'no-store')
    await setTimeout(latency)
    if (Date.now() < downUntil) throw new Refusal(503, { message: 'The API is restarting.' })
    request.token = request.get('Authorization')?.replace('Bearer ', '')
    request.user = data.sessions.get(request.token)
    if (request.token && !request.user) throw new Refusal(401, { message: 'Your session has ended.' })
    next()
  })

  for (const { method, path, operationId, security } of operations) {
    const guard = (request, _, next) =>
      next(security && !request.user ? new Refusal(401, { message: 'Log in first.' }) : undefined)
    app[method](path.replace(/\{(\w+)\}/g, ':$1'), guard, handlers[operationId])
  }

  app.use((_, response) => response.status(404).json({ message: 'There is no such operation.' }))
  app.use((error, _request, response, _next) => {
    const message = error.status === 413 ? 'That is too much text. Make it shorter.' : error.message
    response.status(error.status ?? 500).json(error.answer ?? { message })
  })
  return app
}
