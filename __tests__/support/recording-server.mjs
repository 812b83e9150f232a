import { once } from 'node:events'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'

/** A local server that keeps its requests. `answer` gives `{ status, type, body }`, or a promise of it. */
export async function serve(t, answer = () => ({})) {
  const requests = []
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request
    const seen = { method, url, headers, closed: once(response, 'close'), body: await buffer(request) }
    requests.push(seen)
    const { status = 200, type = 'application/json', body = '{}' } = await answer(seen, requests)
    response.writeHead(status, { 'content-type': type }).end(body)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => server.close().closeAllConnections())
  return { url: `http://127.0.0.1:${server.address().port}`, requests }
}

export async function until(isTrue) {
  for (const deadline = Date.now() + 60_000; !isTrue(); await new Promise((resolve) => setTimeout(resolve, 5))) {
    if (Date.now() > deadline) throw new Error(`Never came true: ${isTrue}`)
  }
}
