import { once } from 'node:events'
import express from 'express'

/** A small API, and the files in `folder` if one is given. `requests` lists the calls to the API. */
export async function startServer(t, folder) {
  const requests = []
  const app = express()
  if (folder) app.use(express.static(folder))
  app.get('/favicon.ico', (_request, response) => response.sendStatus(204))
  app.use((request, _response, next) => {
    requests.push(`${request.method} ${request.url}`)
    next()
  })
  app.get('/todos', (_request, response) => response.json([{ id: 1, title: 'Water the plants' }]))
  app.post('/todos', (_request, response) => response.status(201).json({ id: 2 }))
  app.get('/busy-once', (_request, response) => {
    const isFirst = requests.filter((line) => line === 'GET /busy-once').length === 1
    response.status(isFirst ? 503 : 200).json({ ready: !isFirst })
  })

  const server = app.listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.after(() => {
    server.close()
    server.closeAllConnections()
  })
  return { url: `http://127.0.0.1:${server.address().port}`, requests }
}
