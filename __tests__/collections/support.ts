import { collection } from 'fetchwell/collections'
import { endpoint, infinite, watch } from 'fetchwell/core'
import { drain, network } from '../support/network'

export const todo = (id, fields = {}) => ({ id, title: `t${id}`, done: false, at: id, ...fields })

const stops = []
afterEach(() => stops.splice(0).forEach((stop) => stop()))

/** A client whose requests wait for the test. */
export function app() {
  const { client, requests, lines } = network()
  const answered = new Set()
  /** The oldest request with this line that is still waiting. */
  function take(line) {
    const request = requests.find((one) => one.line === line && !answered.has(one) && !one.aborted)
    if (!request) throw new Error(`No ${line} is waiting among ${lines().join(', ')}`)
    answered.add(request)
    return request
  }
  async function answer(line, data, status?) {
    await drain()
    take(line).answer(data, status)
    await drain()
  }
  /** Watches a source. Gives what it shows, with all that it has shown as `history`. */
  function open(source) {
    const history = []
    stops.push(watch(client, source, ({ data }) => data && history.push(data)))
    return Object.assign(() => client.getData(source), { history })
  }
  async function load(source, line, data) {
    const view = open(source)
    await answer(line, data)
    return view
  }
  return { client, requests, lines, take, answer, open, load }
}

/** The contract's example. */
export function todoApi({ feed: feedOptions = {}, read = {} } = {}) {
  const list = endpoint('/todos', read)
  const byState = endpoint('/by-state', read)
  const feed = infinite(endpoint('/feed'), { getNext: ({ next }) => next && { query: { after: next } } })
  const detail = endpoint('/todos/:id', read)
  const todos = collection({
    lists: [
      list,
      { target: byState, has: (row, { query }) => String(row.done) === query.done },
      { target: feed, rows: 'items', total: 'count', has: () => true, order: (a, b) => b.at - a.at, ...feedOptions },
    ],
    details: detail,
  })
  return {
    todos,
    list,
    feed,
    open: byState({ query: { done: false } }),
    done: byState({ query: { done: true } }),
    detail: (id) => detail({ params: { id } }),
    add: endpoint(
      'POST /todos',
      todos.creates(({ body }) => ({ done: false, at: 100, ...body })),
    ),
    edit: endpoint('PATCH /todos/:id', todos.updates()),
    remove: endpoint('DELETE /todos/:id', todos.removes()),
  }
}

export const ids = (rows) => rows.map(({ id }) => id)
export const titles = (rows) => rows.map(({ title }) => title)
export const feedIds = (pages) => pages.map(({ items }) => ids(items))
