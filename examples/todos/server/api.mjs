import jsonServer from 'json-server'
import { delay, simulateConditions } from './conditions.mjs'
import { rememberWrites } from './idempotency.mjs'
import { createSampleData } from './sample-data.mjs'

/** json-server over `data`, which lives in memory, plus a `/report` that takes `reportTime` ms. */
export function createApi({ data = createSampleData(), reportTime = 4000 } = {}) {
  const api = jsonServer.create()
  // Without the browser's HTTP cache, every answer in the request log is one that the server gave.
  api.set('etag', false)
  api.use(simulateConditions())
  api.get('/report', (_request, response) => delay(response, reportTime, () => response.json(buildReport(data))))
  api.use(jsonServer.bodyParser, rememberWrites())
  api.use(jsonServer.router(data))
  return api
}

function buildReport({ users, todos }) {
  return users.map(({ id, name }) => {
    const own = todos.filter((todo) => todo.userId === id)
    return { name, total: own.length, done: own.filter((todo) => todo.completed).length }
  })
}
