import fc from 'fast-check'
import { dehydrate, useFetch } from 'fetchwell'
import { network } from '../support/network'
import { mount, step } from '../support/react'

// An exact account of what two lists must show. Every answer, patch and write leaves a mark of its own, so the data
// says which of them it was made from, and in what order.

const URLS = ['/a', '/b']

/** One list: its data beneath the patches, and the changes that lie over that. */
class List {
  base: string[] | undefined
  changes = []
  hook
  /** A read that began before this time must not land. */
  spoiltAt = 0
  wasOverlapped = false
  /** A read that begins after this time must land in the end. */
  owedSince: number | undefined

  fold = (changes) => this.base && changes.reduce((rows, { apply }) => apply(rows), this.base)
  shown = () => this.fold(this.changes)
  saved = () => this.fold(this.changes.filter(({ isSaved }) => isSaved))
}

class World {
  now = 1
  net = network({ staleTime: Infinity })
  lists = { '/a': new List(), '/b': new List() }
  /** When each request began, until it is answered. */
  open = new Map()
  seen = 0
  updates = new Map()

  mount(pick) {
    const url = URLS[pick % 2]
    this.lists[url].hook ??= mount(this.net.client, () => useFetch(url))
  }

  refetch(pick) {
    this.lists[URLS[pick % 2]].hook?.last.refetch()
  }

  invalidate(pick) {
    this.lists[URLS[pick % 2]].owedSince = this.now
    this.net.client.invalidate(URLS[pick % 2])
  }

  /** A local write goes over what is saved, and beneath the pending patches above that. */
  write(pick) {
    const url = URLS[pick % 2]
    const list = this.lists[url]
    if (!list.base) return
    const mark = `write ${this.now}`
    const apply = (rows) => [...rows, mark]
    list.changes.splice(list.changes.findLastIndex(({ isSaved }) => isSaved) + 1, 0, {
      apply,
      isSaved: true,
      isWrite: true,
    })
    // A patch that overlaps the repeat of a read lets that land, which cache/pushes-model.test.ts covers.
    const isPatch = pick % 3 === 0 && !list.wasOverlapped
    list.wasOverlapped ||= [...this.open.keys()].some(({ line }) => line === `GET ${url}`)
    list.spoiltAt = this.now
    this.commit()
    this.net.client[isPatch ? 'patch' : 'setData'](url, apply)
  }

  update(pick) {
    const id = this.now
    const urls = [['/a'], ['/b'], URLS][pick % 3]
    const append = (rows) => [...rows, `update ${id}`]
    const updaters = [[append], [append, (rows) => rows.toReversed()], [() => undefined, append]][
      Math.floor(pick / 3) % 3
    ]
    const apply = (rows) => updaters.reduce((data, updater) => updater(data) ?? data, rows)
    const invalidates = pick % 5 === 0 && urls
    const change = { apply, isSaved: false, invalidates, missed: urls.filter((url) => !this.lists[url].base) }
    for (const url of urls) if (this.lists[url].base) this.lists[url].changes.push(change)
    this.updates.set(id, change)
    const optimistic = (patch) => updaters.forEach((updater) => patch(urls, updater))
    this.net.client.run('POST /update', { body: { id }, optimistic, invalidates })
  }

  answer(pick, succeeds = true) {
    const request = [...this.open.keys()][pick % this.open.size]
    if (!request) return
    const began = this.open.get(request)
    const rows = [`answer ${this.now}`]
    this.open.delete(request)
    if (request.body) this.endUpdate(this.updates.get(request.body.id), succeeds)
    else if (!request.aborted) this.endRead(this.lists[request.line.slice(4)], began, rows)
    request.answer(rows, succeeds || !request.body ? 200 : 500)
  }

  /** Only updates fail. A failed read is let off what it owes, which would hide a lost one. */
  fail(pick) {
    this.answer(pick, false)
  }

  endRead(list: List, began, rows) {
    if (list.changes.length) list.owedSince ??= this.now
    if (list.changes.length || began < list.spoiltAt) return
    list.base = rows
    if (began >= list.owedSince) list.owedSince = undefined
  }

  endUpdate(change, succeeded) {
    change.isSaved = succeeded
    for (const url of [...change.missed, ...(change.invalidates || [])]) this.lists[url].owedSince = this.now
    if (!succeeded) this.lift(change)
    this.commit()
  }

  lift(change) {
    for (const [url, list] of Object.entries(this.lists)) {
      if (!list.changes.includes(change)) continue
      if (change.isSaved) list.base = change.apply(list.base)
      list.changes = list.changes.filter((other) => other !== change)
      list.spoiltAt = this.now
      const isReading = [...this.open.keys()].some(({ line, aborted }) => line === `GET ${url}` && !aborted)
      if (isReading && !change.isWrite) list.owedSince = this.now
    }
  }

  /** A saved change joins the base once nothing lies beneath it in any list. */
  commit() {
    const lists = Object.values(this.lists)
    const isAtBottom = (change) => lists.every(({ changes }) => changes.indexOf(change) <= 0)
    const ready = lists.map(({ changes }) => changes[0]).find((change) => change?.isSaved && isAtBottom(change))
    if (!ready) return
    this.lift(ready)
    this.commit()
  }

  async play(name, pick) {
    await step(() => this[name](pick))
    await step()
    const { client, requests } = this.net
    while (this.seen < requests.length) this.open.set(requests[this.seen++], this.now)
    this.now++
    const stored = dehydrate(client).entries
    for (const [url, list] of Object.entries(this.lists)) {
      expect(list.hook?.last.data).toEqual(list.shown())
      expect(stored.find(({ key }) => key === `GET ${url}`)?.data).toEqual(list.saved())
    }
  }

  async rest() {
    for (let turn = 0; this.open.size; turn++) {
      expect(turn).toBeLessThan(100)
      await this.play('answer', 0)
    }
    for (const { hook, owedSince } of Object.values(this.lists)) {
      if (hook) expect([hook.last.fetching, owedSince]).toEqual([false, undefined])
    }
  }
}

const WEIGHTS = { update: 5, answer: 6, fail: 2, write: 2, mount: 2, refetch: 2, invalidate: 1 }
const names = Object.entries(WEIGHTS).flatMap(([name, count]) => Array(count).fill(name))
const moves = fc.array(fc.tuple(fc.constantFrom(...names), fc.nat(89)), { maxLength: 30, size: 'max' })

test('patches and writes show and are stored in order, no read undoes one, and no reload is lost', async () => {
  const property = fc.asyncProperty(moves, async (list) => {
    const world = new World()
    try {
      for (const [name, pick] of [['mount', 0], ['answer', 0], ...list]) await world.play(name, pick)
      await world.rest()
    } finally {
      await step(() => Object.values(world.lists).forEach(({ hook }) => hook?.unmount()))
    }
  })
  const seed = Number(process.env.MODEL_SEED ?? 20261222)
  await fc.assert(property, { seed, unbiased: true, numRuns: Number(process.env.MODEL_RUNS ?? 200) })
}, 600_000)
