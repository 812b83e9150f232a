import fc from 'fast-check'
import { createTask, dehydrate, hydrate, useInfiniteFetch } from 'fetchwell'
import { table } from 'fetchwell/entities'
import { persist } from 'fetchwell/plugins'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ann, article, first, second, user } from '../fixtures/blog'
import { takeLogs } from '../support/logs'
import { fakeTime, memoryStorage, network } from '../support/network'
import { mount, step } from '../support/react'

const sample = (name) => readFileSync(join(__dirname, '../fixtures', name), 'utf8')

beforeEach(() => fakeTime().setSystemTime(Date.UTC(2026, 0, 1, 1)))

// The samples are what users' browsers and cached pages hold. They are never to be changed: a new format adds its own.
describe.each([
  [
    'stored',
    (client) => client.use(persist({ storage: memoryStorage({ fetchwell: sample('stored-1.json') }), version: 3 }))(),
  ],
  ['dehydrated', (client) => hydrate(client, JSON.parse(sample('dehydrated-1.json')))],
])('%s state of format 1', (_, open) => {
  function opened() {
    const net = network({ staleTime: Infinity }, () => [])
    open(net.client)
    return net
  }

  test('opens whole, under the keys that the same calls have today', async () => {
    const { client, lines } = opened()
    const todos = await client.fetch('/todos', { query: { tag: ['a', 'b'], done: false } })
    expect(todos.data).toEqual([{ id: 1, title: 'Käse </script>', due: null }])
    expect([todos.meta.status, [...todos.meta.headers]]).toEqual([200, [['x-total-count', '1']]])

    const search = client.fetch('POST /search', { body: { text: 'first' }, headers: { 'accept-language': 'en' } })
    expect(await search).toMatchObject({ data: { total: 1, results: [first] }, meta: { status: 201 } })

    const report = createTask('reports/get', async (_: object) => 'ran again')
    const call = report({ ids: new Set([2, 1]), from: new Date(0) })
    expect(await client.fetch(call)).toMatchObject({ data: { sum: 1.5 }, meta: { cached: true } })
    expect([dehydrate(client).entries.length, lines()]).toEqual([6, []])
  })

  test('has its entities linked', () => {
    const { client } = opened()
    expect(table(article, client).get().entities).toEqual({ 1: first, 2: second })
    expect(client.getData('/me')).toEqual(ann)
    table(user, client).updateOne({ id: 7, changes: { name: 'Anna' } })
    expect(JSON.stringify(dehydrate(client)).match(/"Anna?"/g)).toEqual(['"Anna"', '"Anna"', '"Anna"'])
  })

  test('has an infinite list that goes on from its last page', async () => {
    const { client, lines } = opened()
    const getNext = (_, { meta }) => meta.headers.has('x-next') && { query: { page: meta.headers.get('x-next') } }
    const feed = mount(client, () => useInfiniteFetch('/feed', { normalize: article, getNext }))
    expect(feed.renders[0]).toMatchObject({ data: [[first], [second]], hasMore: true })
    await step(feed.last.loadMore)
    expect([feed.last.data, lines()]).toEqual([[[first], [second], []], ['GET /feed?page=3']])
  })

  test('shows what was stale, and loads it again', async () => {
    const { client, lines } = opened()
    expect(client.getData('/notice')).toBe('Closed on Monday')
    await client.fetch('/notice')
    expect(lines()).toEqual(['GET /notice'])
  })
})

describe.each([
  [
    'persist',
    (from, to) => {
      const storage = memoryStorage()
      for (const client of [from, to]) client.use(persist({ storage }))()
    },
  ],
  ['dehydrate', (from, to) => hydrate(to, JSON.parse(JSON.stringify(dehydrate(from))))],
])('through %s', (_, carry) => {
  const runs = { seed: 20260101, numRuns: 200 }
  const load = createTask('load', async (_: unknown) => null as unknown)
  const json = fc.jsonValue({ stringUnit: 'binary' }).map((value) => JSON.parse(JSON.stringify(value)))

  function carried(arg, data) {
    const [from, to] = [network().client, network().client]
    from.setData(load(arg), data)
    from.setData('/beside', 1)
    carry(from, to)
    expect(to.getData('/beside')).toBe(1)
    return to.getData(load(arg))
  }

  test('any JSON comes back as it was, under any argument', () => {
    fc.assert(
      fc.property(json, json, (arg, data) => void expect(carried(arg, data)).toEqual(data)),
      runs,
    )
  })

  test('data that JSON would change, at any depth, is left out', () => {
    const cycle = []
    cycle.push(cycle)
    const faults = [NaN, Infinity, 1n, new Date(0), new Map(), new Set(), /a/, new Uint8Array(1), new Error('a')]
    const more = [new (class Point {})(), [undefined], new Array(1), { toJSON: () => 1 }, [Symbol()], cycle]
    const wrap = (inner, [isArray, beside]) => (isArray ? [beside, inner] : { beside, inner })
    const layers = fc.array(fc.tuple(fc.boolean(), json), { maxLength: 4 })
    fc.assert(
      fc.property(fc.constantFrom<unknown>(...faults, ...more), layers, (fault, around) => {
        expect(carried(1, around.reduce(wrap, fault))).toBeUndefined()
      }),
      runs,
    )
    expect(takeLogs().filter((log) => !log.includes('persist leaves out task "load"'))).toEqual([])
  })
})
