import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer } from 'node:http'
import express from 'express'
import { eventually } from './eventually.mjs'

/**
 * Serves `api` under `/api`, and the files in `folder` if there is one, until test `t` ends.
 * `fallback` names the file for every other path, as an app with a router needs.
 * Every request to the API is recorded, and a test can hold any of them back to decide the order of a race.
 */
export async function startServer(t, { api, folder, fallback }) {
  const requests = []
  const gates = new Set()

  function record(request, response, next) {
    const entry = {
      line: `${request.method} ${request.url}`,
      headers: request.headers,
      socket: request.socket,
      response,
    }
    requests.push(entry)
    const gate = [...gates].find(({ pattern }) => pattern.test(entry.line))
    if (!gate) return next()
    let waiting = true
    const decide = (action) => () => {
      if (waiting) action()
      waiting = false
    }
    gate.held.push({
      ...entry,
      pass: decide(next),
      // With no content type, Firefox parses the answer to an XMLHttpRequest as XML, and complains.
      fail: decide(() => response.writeHead(503, { 'content-type': 'text/plain' }).end()),
    })
  }

  // Not mounted in an Express app: json-server runs on Express 4, and misreads queries inside Express 5.
  const files = folder ? express().use(express.static(folder)) : express()
  if (fallback) files.use((_, response) => response.sendFile(fallback, { root: folder }))
  const server = createServer((request, response) => {
    if (!request.url.startsWith('/api/')) return files(request, response)
    request.url = request.url.slice('/api'.length)
    record(request, response, () => api(request, response))
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.after(() => server.close().closeAllConnections())

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    /** The requests so far, each as `GET /path?query`. */
    lines: (pattern = /./) => requests.map(({ line }) => line).filter((line) => pattern.test(line)),
    /** Holds requests that match `pattern` until each is told to `pass` or `fail`, or the gate is opened. */
    hold(pattern) {
      const gate = { pattern, held: [] }
      let taken = 0
      gates.add(gate)
      return {
        async next() {
          await eventually(() => assert.ok(gate.held[taken], `a request that matches ${pattern} arrives`))
          return gate.held[taken++]
        },
        open() {
          gates.delete(gate)
          for (const request of gate.held) request.pass()
        },
      }
    },
  }
}
