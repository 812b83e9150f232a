import { createServer } from 'node:http'

const open = []
afterEach(() => Promise.all(open.splice(0).map((close) => close())))

/** A real local server, closed after the test. `handle` gets each request with its body read. */
export async function serve(handle) {
  const requests = []
  const server = createServer(async (request, response) => {
    const chunks = []
    try {
      for await (const chunk of request) chunks.push(chunk)
    } catch {
      return
    }
    const { method, url, headers } = request
    const closed = new Promise((resolve) => response.on('close', () => resolve(!response.writableEnded)))
    const seen = { method, url, headers, body: Buffer.concat(chunks).toString(), at: Date.now(), closed }
    requests.push(seen)
    handle(seen, response, requests.length)
  })
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
  const close = () => {
    server.closeAllConnections()
    return new Promise((resolve) => server.close(resolve))
  }
  open.push(close)
  return { url: `http://127.0.0.1:${(server.address() as { port: number }).port}`, requests, close }
}

export function reply(response, body, type: string | null = 'application/json', status = 200, headers = {}) {
  response.writeHead(status, { ...(type && { 'content-type': type }), ...headers })
  response.end(typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body))
}

export async function until(isTrue) {
  for (const deadline = Date.now() + 20_000; !isTrue(); await new Promise((resolve) => setTimeout(resolve, 2))) {
    if (Date.now() > deadline) throw new Error(`Never came true: ${isTrue}`)
  }
}
