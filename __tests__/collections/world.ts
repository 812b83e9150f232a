// A reference server with filters, sorting and pages, and tabs that use one collection on it.

import { collection } from 'fetchwell/collections'
import { createClient, endpoint, infinite } from 'fetchwell/core'
import { entity, shape } from 'fetchwell/entities'
import { outbox } from 'fetchwell/offline'
import { channels, Gate, gatedStorage, lockManager } from '../offline/support/browser'
import { deferred, drain, json } from '../support/network'

const PAGE_SIZE = 3
const newestFirst = (a, b) => b.at - a.at

export async function settle(turns = 8) {
  for (let turn = 0; turn < turns; turn++) await drain()
}

function referenceServer(onChange) {
  const rows = []
  const answers = new Map()
  let lastId = 0

  function read(path, query) {
    const sorted = [...rows].sort(newestFirst)
    if (path === '/todos') return sorted
    if (path === '/by-state') return sorted.filter(({ done }) => String(done) === query.done)
    if (path !== '/feed') return rows.find(({ id }) => path === `/todos/${id}`)
    const open = sorted.filter(({ done }) => !done)
    const rest = open.filter(({ at }) => at < Number(query.before ?? Infinity))
    const items = rest.slice(0, PAGE_SIZE)
    return { items, count: open.length, next: rest.length > PAGE_SIZE ? items[PAGE_SIZE - 1].at : null }
  }

  function write(method, path, query, body) {
    const row = method === 'POST' ? { id: ++lastId, done: false, at: Number(query.at) } : read(path, {})
    if (!row) return
    if (method === 'POST') rows.push(row)
    if (method === 'DELETE') rows.splice(rows.indexOf(row), 1)
    Object.assign(row, body)
    onChange(method === 'DELETE' ? row.id : { ...row })
    return method === 'DELETE' ? null : { ...row }
  }

  function handle({ method, path, query = {}, body = undefined, key = undefined }) {
    let data = answers.get(key)
    if (!answers.has(key)) data = method === 'GET' ? read(path, query) : write(method, path, query, body)
    if (key) answers.set(key, data)
    return data === undefined ? json({}, 404) : json(data)
  }
  return { rows, answers, read, handle }
}

function describeApi(hasEntities, toRow) {
  const normalize = hasEntities ? entity('todos') : undefined
  const read = { staleTime: Infinity, normalize }
  const list = endpoint('/todos', read)
  const byState = endpoint('/by-state', read)
  const detail = endpoint('/todos/:id', read)
  const feed = infinite(
    endpoint('/feed', { staleTime: Infinity, normalize: normalize && shape({ items: normalize }) }),
    {
      getNext: ({ next }) => next !== null && { query: { before: next } },
    },
  )
  const todos = collection({
    lists: [
      { target: list, order: newestFirst },
      { target: byState, order: newestFirst, has: (row, { query }) => String(row.done) === query.done },
      { target: feed, rows: 'items', total: 'count', order: newestFirst, has: (row) => !row.done },
    ],
    details: detail,
  })
  const updates = {
    add: endpoint('POST /todos', { ...todos.creates(toRow), normalize }),
    edit: endpoint('PATCH /todos/:id', { ...todos.updates(), normalize }),
    remove: endpoint('DELETE /todos/:id', todos.removes()),
  }
  const lists = { all: list, open: byState({ query: { done: false } }), done: byState({ query: { done: true } }), feed }
  return { todos, updates, lists, detail }
}

const everyTab = []
afterEach(() => everyTab.splice(0).forEach((tab) => tab.close()))

/** Requests wait in `requests`, and the server's pushes in each tab's `socket`, until the test moves them on. */
export function world({ hasOutbox = false, hasEntities = false } = {}) {
  const [locksFor, channelFor] = [lockManager(), channels()]
  const stored = new Map<string, string>()
  const tabs = []
  const requests = []
  const server = referenceServer((news) => tabs.forEach(({ socket }) => socket.push(news)))

  function openTab() {
    const gate = new Gate()
    const toRow = jest.fn(({ body, query }) => ({ ...body, done: false, at: query.at }))
    const api = describeApi(hasEntities, toRow)
    async function fetch(input, init) {
      const { method, url, headers } = new Request(input, init)
      const { pathname: path, searchParams } = new URL(url)
      const { promise, resolve, reject } = deferred<Response>()
      const end = (finish) => (requests.splice(requests.indexOf(request), 1), finish())
      const request = {
        method,
        path,
        query: Object.fromEntries(searchParams),
        body: init.body && JSON.parse(init.body),
        key: headers.get('idempotency-key'),
        response: undefined,
        apply: () => (request.response ??= server.handle(request)),
        deliver: (response = request.apply()) => end(() => resolve(response)),
        drop: () => end(() => reject(new TypeError('fetch failed'))),
      }
      promise.catch(() => {})
      await gate.pass()
      requests.push(request)
      return promise.finally(() => gate.pass())
    }
    const client = createClient({ baseURL: 'http://localhost', retry: 0, fetch })
    const queue = hasOutbox && outbox({ updates: api.updates, owner: () => 'me', storage: gatedStorage(stored, gate) })
    const undos = []
    if (queue) {
      const { BroadcastChannel } = globalThis
      Object.defineProperty(navigator, 'locks', { value: locksFor(gate), configurable: true })
      globalThis.BroadcastChannel = channelFor(gate) as never
      undos.push(client.use(queue))
      globalThis.BroadcastChannel = BroadcastChannel
    }
    const tab = {
      ...api,
      client,
      queue,
      toRow,
      undos,
      socket: [],
      hear() {
        const news = tab.socket.shift()
        if (typeof news === 'number') api.todos.remove(news, client)
        else if (news) api.todos.put(news, client)
      },
      close() {
        gate.close()
        if (tabs.includes(tab)) tabs.splice(tabs.indexOf(tab), 1)
        for (const undo of undos.splice(0).reverse()) undo()
      },
    }
    tabs.push(tab)
    everyTab.push(tab)
    return tab
  }
  return { server, requests, tabs, openTab }
}
