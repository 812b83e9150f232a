// A server that changes by itself and pushes the news, beside a client that reads and updates. Pushes keep their order,
// as on one socket. Requests reach the server, and answers the client, in any order.

import fc from 'fast-check'
import { endpoint, infinite, watch } from 'fetchwell/core'
import { entity } from 'fetchwell/entities'
import { drain, fakeTime, network } from '../support/network'

beforeEach(fakeTime)

const IDS = [0, 1, 2, 3]
const PAGE_SIZE = 2
const todo = entity('todos')

/** `version` counts the server's own changes to a row, and `mark` is what the client's updates set. */
class World {
  rows = IDS.map((id) => ({ id, version: 0, mark: 0 }))
  /** Grows with a change that is not pushed, and so is seen only by a reload. */
  edition = 0
  pushes = []
  /** The newest version of each row that has been pushed to the client. */
  heard = IDS.map(() => 0)
  net = network({ staleTime: Infinity })
  /** For each open request, its answer, once the server has made it. */
  open = new Map()
  seen = 0
  /** How many reads the app has given cause for. */
  causes = 0
  now = 0
  views = []
  stops = []

  constructor(readonly setup: { replay: boolean; normalized: boolean }) {
    const normalize = setup.normalized ? todo : undefined
    const getNext = (_, { pages }) => pages.length * PAGE_SIZE < IDS.length && { query: { page: pages.length } }
    const pages = infinite(endpoint('/todos', { normalize }), { getNext })
    this.sources = [endpoint('/todos/all', { normalize })(), pages({ query: { page: 0 } })]
  }

  rowsOf = (view) => view?.data?.flat() ?? []

  mount(pick) {
    const index = pick % 2
    if (this.stops[index]) return
    this.causes++
    this.stops[index] = watch(this.net.client, this.sources[index], (view) => (this.views[index] = view))
  }

  loadMore() {
    this.causes++
    this.views[1]?.loadMore()
  }

  invalidate() {
    this.edition++
    this.causes += 2
    this.net.client.invalidate('/todos/*')
  }

  refetch(pick) {
    this.causes++
    this.views[pick % 2]?.refetch()
  }

  change(pick) {
    const row = this.rows[pick % IDS.length]
    this.pushes.push({ id: row.id, version: ++row.version })
  }

  hear() {
    const { id, version } = this.pushes.shift() ?? {}
    if (!version) return
    this.heard[id] = version
    const updater = (rows) => rows.map((row) => (row.id === id && row.version < version ? { ...row, version } : row))
    this.net.client.patch('/todos/*', updater, { replay: this.setup.replay })
  }

  /** One for each row at a time, since the order in which a server applies two is unknown to any client. */
  update(pick) {
    const [id, mark] = [pick % IDS.length, this.now]
    if (!this.setup.replay || [...this.open.keys()].some(({ body }) => body?.id === id)) return
    const updater = (rows) => rows.map((row) => (row.id === id ? { ...row, mark } : row))
    const optimistic = (patch) => patch('/todos/*', updater, { replay: true })
    this.net.client.run('PATCH /todos', { body: { id, mark, fails: pick % 5 === 0 }, optimistic })
  }

  answerTo({ body, url }) {
    if (body && !body.fails) this.rows[body.id].mark = body.mark
    if (body) return [{}, body.fails ? 500 : 200]
    const page = new URL(url).searchParams.get('page')
    const rows = page ? this.rows.slice(+page * PAGE_SIZE, (+page + 1) * PAGE_SIZE) : this.rows
    return [rows.map((row) => ({ ...row, edition: this.edition }))]
  }

  serve(pick) {
    const request = [...this.open.keys()][pick % this.open.size]
    if (request && !this.open.get(request)) this.open.set(request, this.answerTo(request))
    return request
  }

  answer(pick) {
    const request = this.serve(pick)
    request?.answer(...this.open.get(request))
    this.open.delete(request)
  }

  async play(name, pick) {
    this.now++
    this[name](pick)
    await drain()
    const { requests } = this.net
    while (this.seen < requests.length) this.open.set(requests[this.seen++], undefined)
    for (const request of this.open.keys()) if (request.aborted) this.open.delete(request)
    if (!this.setup.replay) return
    for (const { id, version } of this.views.flatMap(this.rowsOf))
      if (version < this.heard[id]) throw new Error(`An answer undid a push to row ${id}.`)
  }

  /** Answers all that is asked, while a push overlaps every answer. */
  async answerUnderPushes() {
    for (let turn = 0; this.open.size; turn++) {
      if (turn > 30) throw new Error('A reload is starved by pushes.')
      for (const id of IDS) await this.play('change', id)
      while (this.pushes.length) await this.play('hear')
      await this.play('answer', 0)
    }
    for (const { edition } of this.views.flatMap(this.rowsOf))
      if (edition < this.edition) throw new Error('A reload was lost to pushes.')
  }

  async rest() {
    await this.answerUnderPushes()
    const reads = this.net.requests.filter(({ body }) => !body).length
    // A list has two pages, and a read that a plain patch overlaps is repeated once.
    expect(reads).toBeLessThanOrEqual(this.causes * 2 * (this.setup.replay ? 1 : 2))
    while (this.pushes.length) await this.play('hear')
    await jest.advanceTimersByTimeAsync(1000)
    do await this.play('answer', 0)
    while (this.open.size)
    for (const view of this.views.filter(Boolean)) {
      const rows = this.rowsOf(view)
      expect([view.fetching, rows.length > 0]).toEqual([false, true])
      expect(rows).toEqual(this.rows.slice(0, rows.length).map((row) => ({ ...row, edition: this.edition })))
    }
  }
}

const WEIGHTS = { change: 4, hear: 4, serve: 4, answer: 5, update: 3, mount: 2, loadMore: 1, refetch: 1, invalidate: 2 }
const names = Object.entries(WEIGHTS).flatMap(([name, count]) => Array(count).fill(name))
const moves = fc.array(fc.tuple(fc.constantFrom(...names), fc.nat(59)), { maxLength: 40, size: 'max' })

async function run(setup, list) {
  const world = new World(setup)
  try {
    // A plain patch cannot reach rows that are not there yet, so without replay all are loaded first.
    const start = setup.replay ? ['mount'] : ['mount', 'answer', 'mount', 'answer', 'loadMore', 'answer']
    for (const [index, name] of start.entries()) await world.play(name, index >> 1)
    for (const [name, pick] of list) await world.play(name, pick)
    await world.rest()
  } finally {
    world.stops.forEach((stop) => stop())
  }
}

test.each([
  { replay: true, normalized: false },
  { replay: true, normalized: true },
  { replay: false, normalized: false },
])(
  'with %j, reloads land under pushes, requests are bounded, and all ends equal to the server',
  async (setup) => {
    const seed = Number(process.env.MODEL_SEED ?? 20261224)
    const numRuns = Number(process.env.MODEL_RUNS ?? 100)
    const property = fc.asyncProperty(moves, (list) => run(setup, list))
    await fc.assert(property, { seed, numRuns, unbiased: true, includeErrorInReport: true })
  },
  600_000,
)
