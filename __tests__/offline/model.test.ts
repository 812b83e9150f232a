// Random histories of several tabs on one storage. `node scripts/break-outbox.mjs` shows that they catch broken code.

import { randomOf } from '../support/random'
import { settle, world } from './support/world'

const RUNS = Number(process.env.MODEL_RUNS ?? 24)
const FIRST_SEED = Number(process.env.MODEL_SEED ?? 1)
const STEPS = 70
const FIELDS = ['id', 'title', 'note']
const USERS = ['ann', 'bob']

async function wait(ms) {
  for (let left = ms; left > 0; left -= 250) {
    jest.advanceTimersByTime(250)
    await settle(1)
  }
}

async function play(seed) {
  const { next, pick } = randomOf(seed)
  const shared = world({ persists: true, channel: seed % 4 > 0 })
  jest.spyOn(Math, 'random').mockReturnValue(0.5)
  const { server } = shared
  const problems = []
  const calls = []
  const inFlight = new Set()
  let clock = 0

  shared.onRequest = (request) => {
    inFlight.add(request)
    if (request.body && request.body.by !== request.user)
      problems.push(`${request.body.by}'s write went as ${request.user}`)
    if (/-/.test(request.path)) problems.push(`a temporary id was sent: ${request.path}`)
  }
  // A todo keeps the title that it was added with. An edit sets its note.
  function look(tab) {
    const todos = tab.todos() ?? []
    if (new Set(todos.map(({ title }) => title)).size < todos.length) problems.push(`twice: ${JSON.stringify(todos)}`)
    const owners = [...todos.map(({ by }) => by), ...tab.items().map(({ input }) => input.body.by)]
    if (owners.some((by) => by !== shared.user)) problems.push(`${shared.user} is shown another's write`)
  }
  function open() {
    // Credentials take a moment, in which the user can change.
    async function headers() {
      await new Promise(setImmediate)
      await tab.gate.pass()
      return { authorization: shared.user }
    }
    const tab = Object.assign(shared.open({ config: { headers, retry: () => 200 } }), { user: shared.user })
    return tab
  }
  const tabs = [open(), open(), open()]
  const awake = () => tabs.filter(({ gate }) => gate.state === 'open')
  /** The app resets each tab as soon as that tab can know of the new user. */
  function followUser() {
    for (const tab of awake()) {
      if (tab.user === shared.user) continue
      tab.user = shared.user
      tab.client.reset({ refetch: false })
      void tab.client.invalidate()
    }
  }
  function call(tab, source, body, more) {
    const run = tab.client.run(source)
    const made = { ...body, ...more, tab, id: run.requestId, madeAt: ++clock }
    calls.push(made)
    void tab.queue.stored(run).then((isSafe) => isSafe && tab.gate.state !== 'closed' && (made.storedAt = ++clock))
  }
  const answer = (how) => () => {
    const request = pick([...inFlight])
    if (inFlight.delete(request)) how(request)
  }
  /** Does something to a tab between two of its own steps, as in the middle of a transaction. */
  const soon = (act) => () => {
    const gate = pick(awake())?.gate
    let steps = Math.floor(next() * 14)
    if (gate) gate.beforeStep = () => steps-- || act(gate)
  }
  // Each has a weight, and may give a number of seconds to wait.
  const actions: [number, () => unknown][] = [
    [
      6,
      () => {
        const tab = pick(awake())
        const body = { title: `${next() < 0.1 ? 'bad' : 'todo'} ${calls.length}`, by: shared.user, call: calls.length }
        if (tab) call(tab, tab.api.add({ body }), body, {})
      },
    ],
    [
      4,
      () => {
        const tab = pick(awake())
        const todo = pick(tab?.todos() ?? [])
        const body = { note: `note ${calls.length}`, by: shared.user, call: calls.length }
        if (todo)
          call(tab, tab.api.rename({ params: { id: todo.id }, body }), body, {
            of: calls.find(({ title }) => title === todo.title),
          })
      },
    ],
    [14, answer((request) => request.serve())],
    [2, answer((request) => request.drop())],
    [3, answer((request) => request.loseAnswer())],
    [1, answer((request) => request.answer({}, 503))],
    [5, () => pick([0.2, 1, 1])],
    [2, () => pick(awake())?.client.invalidate()],
    [1, () => pick(awake())?.gate.close()],
    [2, soon((gate) => gate.close())],
    [1, () => pick(awake())?.gate.freeze()],
    [1, soon((gate) => gate.freeze())],
    [1, () => 9],
    [2, () => pick(tabs).gate.wake()],
    [
      1,
      () => {
        shared.user = pick(USERS)
        // Not every tab is awake to wipe it.
        if (tabs.some(({ user }) => user !== shared.user)) shared.cached.clear()
      },
    ],
  ]
  const weighted = actions.flatMap(([weight, action]) => Array(weight).fill(action))
  function reopen() {
    tabs.forEach((tab, index) => {
      if (tab.gate.state !== 'closed') return
      tab.close()
      tabs[index] = open()
    })
  }

  for (let step = 0; step < STEPS; step++) {
    const seconds = pick(weighted)()
    followUser()
    jest.advanceTimersByTime(1)
    if (typeof seconds === 'number') await wait(seconds * 1000)
    if (next() < 0.75) await settle(1)
    else await new Promise(setImmediate)
    awake().forEach(look)
    if (next() < 0.4) reopen()
  }

  for (const { gate } of tabs) {
    gate.beforeStep = undefined
    gate.wake()
  }
  followUser()
  reopen()
  for (const user of USERS) {
    shared.user = user
    followUser()
    // As when the user comes back to each tab.
    window.dispatchEvent(new Event('focus'))
    for (let round = 0, calm = 0; calm < 3 && round < 300; round++) {
      const requests = [...inFlight]
      inFlight.clear()
      for (const request of requests) request.serve()
      await settle(2)
      if (!inFlight.size) await wait(1000)
      tabs.forEach(look)
      calm = requests.length || tabs.some(({ queue }) => queue.getState().status !== 'idle') ? 0 : calm + 1
    }

    const applied = server.applied.filter((write) => write.user === user).map((write) => calls[write.call])
    const failed = tabs[0].items().map(({ id }) => id)
    if (new Set(applied).size < applied.length) problems.push('a write was applied twice')
    for (const made of calls.filter(({ by, storedAt }) => by === user && storedAt)) {
      const mayFail = (made.of ?? made).title.startsWith('bad') || (made.of && !applied.includes(made.of))
      if (!applied.includes(made) && !(mayFail && failed.includes(made.id))) problems.push(`call ${made.call} is lost`)
    }
    applied.forEach((first, index) => {
      for (const second of applied.slice(index + 1)) {
        const wasBefore = second.storedAt < first.madeAt || (second.tab === first.tab && second.madeAt < first.madeAt)
        if (wasBefore) problems.push(`call ${first.call} overtook ${second.call}`)
      }
    })
    for (const tab of tabs) {
      const left = tab.items().map(({ id, status }) => `${id} ${status}`)
      if (`${left}` !== `${failed.map((id) => `${id} failed`)}`)
        problems.push(`a tab is left with ${left}, not ${failed}`)
      // Without a channel, a tab can miss a whole item.
      const [shown, real] = [tab.todos(), server.todos[user] ?? []].map((todos) => JSON.stringify(todos, FIELDS))
      if (seed % 4 && shown !== real) problems.push(`a tab ends with ${shown}, and the server with ${real}`)
    }
  }
  for (const tab of tabs) tab.close()
  jest.clearAllTimers()
  jest.restoreAllMocks()
  return { applied: server.applied.length, problems: [...new Set(problems)].map((text) => `seed ${seed}: ${text}`) }
}

test(
  "no stored write is lost, applied twice, reordered or taken for another user's, and no row shows twice",
  async () => {
    let applied = 0
    const problems = []
    for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS && !problems.length; seed++) {
      const result = await play(seed)
      applied += result.applied
      problems.push(...result.problems)
    }
    expect(problems).toEqual([])
    expect(applied).toBeGreaterThan(RUNS * 5)
  },
  60_000 + RUNS * 1000,
)

test('a tab that wakes inside a transaction hears of the items that came and went meanwhile', async () => {
  expect((await play(449)).problems).toEqual([])
})
