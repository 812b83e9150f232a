// Uses the entries that app.mjs does not, all on the default client, as ES modules or as CommonJS.
import { createRequire } from 'node:module'
import { JSDOM } from 'jsdom'

const { window } = new JSDOM('', { url: 'http://localhost', pretendToBeVisual: true })
const { document, localStorage, requestAnimationFrame, cancelAnimationFrame } = window
Object.assign(globalThis, {
  window,
  document,
  requestAnimationFrame,
  cancelAnimationFrame,
  IS_REACT_ACT_ENVIRONMENT: true,
})
globalThis.navigator ??= window.navigator

const load = process.argv[2] === 'require' ? createRequire(import.meta.url) : (name) => import(name)
const { act, createElement } = await load('react')
const { createRoot } = await load('react-dom/client')
const { configure, defaultClient, endpoint } = await load('fetchwell')
const { openapi } = await load('fetchwell/openapi')
const { outbox } = await load('fetchwell/offline')
const { stream } = await load('fetchwell/streams')
const panels = [await load('fetchwell/devtools'), await load('fetchwell/devtools/production')]

configure({
  baseURL: 'http://localhost',
  async fetch(input, init) {
    const { method, url } = new Request(input, init)
    const { pathname } = new URL(url)
    if (pathname !== '/events') return Response.json(`${method} ${pathname}`)
    return new Response('data: 1\n\ndata: 2\n\n', { headers: { 'content-type': 'text/event-stream' } })
  },
})

const pet = await defaultClient.fetch(openapi()('GET /pet/{id}')({ params: { id: 7 } })).unwrap()
const events = await defaultClient.fetch(stream('/events')).unwrap()

const addTodo = endpoint('POST /todos')
const queue = outbox({ updates: { addTodo }, owner: () => 'ada', storage: localStorage })
const removeQueue = defaultClient.use(queue)
const run = defaultClient.run(addTodo({ body: { title: 'Feed the cat' } }))
const [wasStored, saved] = await Promise.all([queue.stored(run), run.unwrap()])
removeQueue()

const root = createRoot(document.createElement('div'))
await act(async () => root.render(panels.map(({ Devtools }, key) => createElement(Devtools, { key }))))
console.log(JSON.stringify({ pet, events, saved, wasStored, panels: document.body.children.length }))
await act(async () => root.unmount())
window.close()
