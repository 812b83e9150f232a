// Random histories of creates, edits, removals, pushes, reloads and failures, against a reference server.

import { isDeepStrictEqual } from 'node:util'
import { watch } from 'fetchwell/core'
import { fakeTime, json } from '../support/network'
import { randomOf } from '../support/random'
import { settle, world } from './world'

const RUNS = Number(process.env.MODEL_RUNS ?? 32)
const FIRST_SEED = Number(process.env.MODEL_SEED ?? 1)
const STEPS = 60

const rowsOf = (name, data) => (name === 'feed' ? data.flatMap(({ items }) => items) : [data].flat())
const BELONGS = { all: () => true, open: (row) => !row.done, done: (row) => row.done, feed: (row) => !row.done }

// A row keeps its title for good, so that names it. Every write carries that title in its query.
async function play(seed) {
  const [hasOutbox, hasEntities, hasSecondTab, hasOtherUser] = [1, 2, 4, 8].map((bit) => !!(seed & bit))
  const { next, pick } = randomOf(seed)
  const { server, requests, tabs, openTab } = world({ hasOutbox, hasEntities })
  const log = []
  const problems = []
  const expectThat = (isTrue, problem) => isTrue || problems.push(`after step ${log.length}: ${problem}`)
  let count = 0
  const newRow = () => ({ body: { title: `t${++count}` }, query: { title: `t${count}`, at: next() } })
  const newChanges = () => pick([{ note: ++count }, { done: true }, { done: false }, { at: next() }])

  function lookAt(tab, name, data) {
    const rows = rowsOf(name, data)
    const keys = rows.map(tab.todos.keyOf)
    expectThat(new Set(rows.map(({ title }) => title)).size === rows.length, `${name} shows a row twice`)
    expectThat(new Set(keys).size === rows.length, `${name} has two rows with one key`)
    rows.forEach(({ title }, index) => {
      // Without an outbox, a create whose answer is lost is taken back, and its row comes again as anybody's.
      if (tab.calls.some((call) => call.isLost && call.title === title)) return
      expectThat((tab.keys[title] ??= keys[index]) === keys[index], `the key of ${title} changed in ${name}`)
    })
  }

  function show(tab, name, source = tab.lists[name]) {
    if (tab.views[name]) return
    tab.views[name] = source
    tab.undos.push(watch(tab.client, source, ({ data }) => data && lookAt(tab, name, data)))
  }

  const shownIn = (tab) =>
    Object.entries(tab.views)
      .map(([name, source]) => [name, tab.client.getData(source)])
      .filter(([, data]) => data)

  function start() {
    const tab = Object.assign(openTab(), { views: {}, keys: {}, calls: [] })
    show(tab, pick(Object.keys(tab.lists)))
  }

  function call(tab, name, input) {
    const made = { name, input, title: input.query.title, status: 'pending' }
    tab.calls.push(made)
    tab.client.run(tab.updates[name](input)).then(({ error }) => (made.status = error ? 'failed' : 'done'))
    return `${name} ${JSON.stringify(input)}`
  }

  /** The calls that decide what a tab shows of a row: those that are pending, and what succeeded after one of them. */
  function callsOn(tab, title) {
    const calls = (hasOutbox ? tab.queue.getState().items : tab.calls).filter(
      ({ input, status }) => input.query.title === title && status !== 'failed',
    )
    const first = calls.findIndex(({ status }) => status !== 'done')
    return first < 0 ? [] : calls.slice(first)
  }

  function checkPending(tab) {
    const views = shownIn(tab)
    for (const [name, data] of views) lookAt(tab, name, data)
    for (let number = 1; number <= count; number++) {
      const title = `t${number}`
      const calls = callsOn(tab, title)
      if (!calls.length) continue
      const has = (kind) => calls.some(({ name }) => name === kind)
      const changes = Object.assign({}, ...calls.map(({ input }) => input.body))
      const copies = views.map(([name, data]) => rowsOf(name, data).find((row) => row.title === title))
      const exists = has('add') || (copies.some(Boolean) && server.rows.some((row) => row.title === title))
      views.forEach(([name, data], index) => {
        const copy = copies[index]
        if (has('remove')) return expectThat(!copy || !BELONGS[name], `${name} shows ${title}, which is being removed`)
        for (const field in copy && changes)
          expectThat(copy[field] === changes[field], `${name} lacks ${title}'s ${field}`)
        if (!BELONGS[name] || !(has('add') || 'done' in changes)) return
        const belongs = BELONGS[name](changes)
        const isMoved = has('add') || calls.some(({ input }) => tab.moves?.has(input.query.move))
        const isWhole = name !== 'feed' || data[data.length - 1].next === null
        if (!belongs) expectThat(!copy, `${name} still shows ${title}`)
        else if (exists && isWhole && (has('add') || (isMoved && name !== 'all')))
          expectThat(copy, `${name} does not show ${title}`)
      })
    }
  }

  /** A row that the tab shows and can name to the server. */
  const pickRow = (tab) =>
    pick(
      shownIn(tab)
        .flatMap(([name, data]) => (BELONGS[name] ? rowsOf(name, data) : []))
        .filter((row) => hasOutbox || !tab.todos.isNew(row)),
    )

  function fail(request, how) {
    if (request.method === 'POST' && !hasOutbox)
      for (const made of tabs.flatMap(({ calls }) => calls)) made.isLost ||= made.title === request.query.title
    // A server does not refuse what it has applied, in this attempt or an earlier one.
    if (how === 'drop' || request.response || server.answers.has(request.key)) request.drop()
    else request.deliver(json({}, 422))
  }

  const onRequest = (act) => () => {
    const request = pick(requests)
    if (request) act(request)
    return request && `${request.method} ${request.path} ${JSON.stringify(request.query)}`
  }
  const actions = {
    add: [3, (tab) => call(tab, 'add', newRow())],
    edit: [
      5,
      (tab, row = pickRow(tab), body = newChanges()) => {
        if (!row) return
        const move = ++count
        // It is known to move the row only if every list agrees with the server on where that is.
        const states = [...shownIn(tab).flatMap(([name, data]) => rowsOf(name, data)), ...server.rows]
          .filter(({ title }) => title === row.title)
          .map(({ done }) => done)
        if (states.every((done) => done === !body.done) && 'done' in body) (tab.moves ??= new Set()).add(move)
        return call(tab, 'edit', { params: { id: row.id }, query: { title: row.title, move }, body })
      },
    ],
    remove: [
      1,
      (tab, row = pickRow(tab)) => row && call(tab, 'remove', { params: { id: row.id }, query: { title: row.title } }),
    ],
    'other user': [
      hasOtherUser ? 3 : 0,
      (_, path = `/todos/${pick(server.rows)?.id}`) => {
        const edit = { method: 'PATCH', path, body: newChanges() }
        const request = pick([{ method: 'POST', path: '/todos', ...newRow() }, edit, edit, { method: 'DELETE', path }])
        server.handle(request)
        return JSON.stringify(request)
      },
    ],
    apply: [6, onRequest((request) => request.apply())],
    deliver: [14, onRequest((request) => request.deliver())],
    fail: [2, onRequest((request) => request.method !== 'GET' && fail(request, pick(['drop', 'refuse'])))],
    hear: [6, (tab) => JSON.stringify(tab.socket[0], void tab.hear())],
    'show list': [2, (tab, name = pick(Object.keys(tab.lists))) => (show(tab, name), name)],
    'show detail': [
      1,
      (tab, row = pickRow(tab)) =>
        row && !tab.todos.isNew(row) && show(tab, row.title, tab.detail({ params: { id: row.id } })),
    ],
    'load more': [
      2,
      (tab, pages = tab.client.getData(tab.lists.feed)) =>
        void (pages && tab.client.fetch(tab.lists.feed, { pages: pages.length + 1 })),
    ],
    refetch: [2, (tab, name = pick(Object.keys(tab.views))) => (tab.client.invalidate(tab.views[name]), name)],
    'reload page': [hasOutbox ? 1 : 0, (tab) => (tab.close(), start())],
    wait: [hasOutbox ? 2 : 0, () => void jest.advanceTimersByTime(2000)],
  }
  const weighted = Object.entries(actions).flatMap(([name, [weight]]) => Array(weight).fill(name))

  for (let index = 0; index < 6; index++) server.handle({ method: 'POST', path: '/todos', ...newRow() })
  start()
  if (hasSecondTab) start()
  for (let step = 0; step < STEPS && !problems.length; step++) {
    const [name, tab] = [pick(weighted), pick(tabs)]
    log.push(`${step + 1}. tab ${tabs.indexOf(tab)} ${name}`)
    log[step] += ` ${actions[name][1](tab) ?? ''}`
    await settle(hasOutbox ? 8 : 2)
    tabs.forEach(checkPending)
  }

  async function quieten() {
    const isBusy = (tab) => tab.socket.length || (hasOutbox && tab.queue.getState().status !== 'idle')
    for (let turn = 0; turn < 500 && (requests.length || tabs.some(isBusy)); turn++) {
      if (requests.length) pick(requests).deliver()
      else jest.advanceTimersByTime(1000)
      pick(tabs).hear()
      await settle(hasOutbox ? 8 : 2)
    }
  }
  await quieten()
  for (const tab of problems.length ? [] : tabs) {
    // A push does not say whether the total of some page includes its row, so there only a reload can mend it.
    const pages = tab.views.feed && tab.client.getData(tab.lists.feed)
    const isPaged = pages && pages[0].next !== null
    if (isPaged && (hasOtherUser || (hasSecondTab && !hasOutbox))) tab.client.invalidate(tab.lists.feed)
    await settle(2)
    await quieten()
    for (const [name, data] of shownIn(tab)) {
      const rows = rowsOf(name, data)
      const all = server.read('/todos', {}).filter(BELONGS[name] ?? (({ title }) => title === name))
      const isCut = name === 'feed' && data.at(-1).next !== null
      const expected = isCut ? all.slice(0, rows.length) : all
      if (BELONGS[name] || all.length)
        expectThat(
          isDeepStrictEqual(structuredClone(rows), structuredClone(expected)),
          `${name} ends as ${JSON.stringify(rows)}, not ${JSON.stringify(expected)}`,
        )
      if (name === 'feed') expectThat(data.at(-1).count === all.length, `the total is ${data.at(-1).count}`)
    }
  }
  expect(problems.length ? [...log, ...problems] : []).toEqual([])
}

test.each(Array.from({ length: RUNS }, (_, index) => FIRST_SEED + index))('history %i', async (seed) => {
  fakeTime()
  jest.spyOn(Math, 'random').mockReturnValue(0.5)
  await play(seed)
})
