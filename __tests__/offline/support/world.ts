import { IDBFactory } from 'fake-indexeddb'
import 'fake-indexeddb/auto'
import { createClient, endpoint, watch } from 'fetchwell/core'
import { outbox } from 'fetchwell/offline'
import { persist } from 'fetchwell/plugins'
import { takeLogs } from '../../support/logs'
import { deferred, drain, fakeTime, json } from '../../support/network'
import { channels, Gate, gatedStorage, lockManager } from './browser'

/** Lets storage, messages and answers run their course. */
export async function settle(turns = 30) {
  for (let turn = 0; turn < turns; turn++) await drain()
}

export async function pass(ms, turns = 10) {
  for (let left = ms; left > 0; left -= 500) {
    await jest.advanceTimersByTimeAsync(Math.min(left, 500))
    await settle(turns)
  }
}

const current = { createClient, endpoint, watch, outbox, persist }

export function todoEndpoints(addOptions = {}, { endpoint } = current) {
  const list = endpoint('/todos', { staleTime: Infinity })
  const add = endpoint('POST /todos', {
    optimistic: (patch, { body }, { requestId }) => patch(list, (todos) => [...todos, { ...body, id: requestId }]),
    idOf: (todo) => todo.id,
    invalidates: list,
    ...addOptions,
  })
  const rename = endpoint('PATCH /todos/:id', {
    optimistic: (patch, { params, body }) =>
      patch(list, (todos) => todos.map((todo) => (todo.id === params.id ? { ...todo, ...body } : todo))),
  })
  const upload = endpoint('POST /files')
  return { list, add, rename, upload }
}

/** A server that keeps each user's todos, and answers a repeated idempotency key as it did the first time. */
export function todoServer() {
  const todos = {}
  const answers = new Map()
  const applied = []
  let lastId = 0
  function write({ method, path, body, user }) {
    const own = (todos[user] ??= [])
    if (body?.title?.startsWith('bad')) return [{ problem: 'bad title' }, 422]
    if (path === '/files') return [{}, 201]
    const todo = method === 'POST' ? { id: ++lastId } : own.find(({ id }) => path === `/todos/${id}`)
    if (!todo) return [{}, 404]
    if (method === 'POST') own.push(todo)
    applied.push({ user, ...body })
    return [{ ...Object.assign(todo, body) }, 200]
  }
  function handle(request) {
    if (request.method === 'GET') return json(todos[request.user] ?? [])
    const answer = answers.get(request.key) ?? write(request)
    if (request.key) answers.set(request.key, answer)
    return json(answer[0], answer[1])
  }
  return { todos, applied, handle }
}

const opened = []
afterEach(() => opened.splice(0).forEach((tab) => tab.close()))

/** One browser profile and one server. Time is fake, and moves with `pass`. */
export function world({ storage: kind = 'text', locks = true, channel = true, persists = false } = {}) {
  fakeTime()
  globalThis.indexedDB = new IDBFactory()
  const [locksFor, channelFor] = [lockManager(), channels()]
  const server = todoServer()
  const shared = {
    server,
    user: 'ann' as string | null,
    stored: new Map<string, string>(),
    cached: new Map<string, string>(),
    requests: [],
    writes: () => shared.requests.filter(({ method }) => method !== 'GET'),
    /** Decides each request. One that it leaves alone waits for the test. */
    onRequest: (request) => request.serve(),
    goOffline: () => void (shared.onRequest = (request) => request.drop()),
    goOnline: () => void (shared.onRequest = (request) => request.serve()),
    holdWrites: () => void (shared.onRequest = (request) => request.method === 'GET' && request.serve()),
    open,
    openReady: async (options?) => {
      const tab = open(options)
      await settle()
      return tab
    },
  }

  function open({
    add: addOptions = {},
    config = {},
    names = ['add', 'rename', 'upload'],
    shows = true,
    library = current,
    wrapStorage = (storage) => storage,
    ...options
  } = {}) {
    const { createClient, watch, outbox, persist } = library
    const gate = new Gate()
    const api = todoEndpoints(addOptions, library)
    const fetch = async (input, init) => {
      const { promise, resolve, reject } = deferred<Response>()
      const sent = new Request(input, init)
      const request = {
        tab,
        init,
        method: sent.method,
        path: new URL(sent.url).pathname,
        headers: sent.headers,
        user: sent.headers.get('authorization'),
        key: sent.headers.get('idempotency-key'),
        body: typeof init.body === 'string' ? JSON.parse(init.body) : undefined,
        serve: () => resolve(server.handle(request)),
        answer: (data, status?, headers?) => resolve(data instanceof Response ? data : json(data, status, headers)),
        drop: () => reject(new TypeError('fetch failed')),
        loseAnswer: () => (server.handle(request), request.drop()),
      }
      promise.catch(() => {})
      await gate.pass()
      shared.requests.push(request)
      shared.onRequest(request)
      return promise.finally(() => gate.pass())
    }
    const headers = () => ({ authorization: shared.user })
    const client = createClient({ baseURL: 'http://localhost', retry: 0, fetch, headers, ...config })
    const queue = outbox({
      updates: Object.fromEntries(names.map((name) => [name, api[name]])),
      owner: () => shared.user,
      storage: kind === 'text' ? wrapStorage(gatedStorage(shared.stored, gate)) : undefined,
      ...options,
    })
    const whileOpen = (write) => (key, value) => void (gate.state === 'open' && write(key, value))
    const cacheStorage = {
      getItem: (key) => shared.cached.get(key),
      setItem: whileOpen((key, value) => shared.cached.set(key, value)),
      removeItem: whileOpen((key) => shared.cached.delete(key)),
    }
    const undos = persists ? [client.use(persist({ storage: cacheStorage }))] : []

    const { BroadcastChannel } = globalThis
    Object.defineProperty(navigator, 'locks', { value: locks ? locksFor(gate) : undefined, configurable: true })
    globalThis.BroadcastChannel = (channel ? channelFor(gate) : undefined) as never
    const remove = client.use(queue)
    globalThis.BroadcastChannel = BroadcastChannel
    if (!locks || !channel) expect(takeLogs()).toEqual([expect.stringMatching(/the outbox has no/)])

    /** Every list that the tab has shown. */
    const screens = []
    const tab = {
      api,
      client,
      queue,
      gate,
      remove,
      screens,
      todos: () => client.getData(api.list),
      titles: () => tab.todos()?.map(({ title }) => title),
      items: () => queue.getState().items,
      add: (title, more?) => client.run(api.add({ body: { title } }), more),
      rename: (id, title) => client.run(api.rename({ params: { id }, body: { title } })),
      show: () => undos.push(watch(client, api.list, ({ data }) => data && screens.push(data))),
      /** As a crash does: nothing more gets out. */
      close() {
        gate.close()
        if (kind !== 'text') remove()
        else undos.push(remove)
        for (const undo of undos.splice(0)) undo()
      },
    }
    if (shows) tab.show()
    opened.push(tab)
    return tab
  }
  return shared
}
