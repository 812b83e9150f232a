// Runs one scenario from its mount to long after its unmount, and checks each stage.

import { takeLogs } from '../support/logs'
import { settle, wait } from './clock'
import { EVENTS } from './events'
import { POLL, type Scenario } from './scenario'
import { World } from './world'

/** Longer than any wait of the library's own that ends in a request. */
const SILENCE = 35_000
const PAST_GC_TIME = 20 * 60_000
const PAGE_EVENTS = ['focus', 'online', 'offline', 'visibilitychange']
/** What React says of errors that a boundary caught, and React 17 of running outside `act`. */
const EXPECTED_LOGS = /The above error occurred|Uncaught \[\w+Error|not wrapped in act|^Error: Uncaught/

async function happen(world: World, event: Scenario['events'][number]) {
  const { server } = world
  const { name, path, times, gap } = event
  const before = server.versions[path]
  const polls = world.scenario.nodes.some(({ options }) => options.poll)
  const isUpdating = [...world.unsettled].some((item) => item.path === path)
  /** The hooks on the path that are on screen throughout. */
  let watching: number[] | undefined
  const views = () => world.screen().filter((view) => view.path === path && (watching?.includes(view.id) ?? true))

  for (let time = 0; time < times && !world.faults.length; time++) {
    world.causes += 1 + (polls ? Math.ceil(gap / POLL) : 0)
    EVENTS[name](world, event)
    if (gap !== null) await wait(gap)
    watching = views().map(({ id }) => id)
  }

  // One load may be cut short, one may have begun too early, and the third must show. A pending patch holds answers back.
  const hadTime = times * gap > 3 * world.loadTime + 100
  if (name !== 'change' || !hadTime || isUpdating || server.broken.has(path)) return
  for (const view of views()) {
    const hasMoved = view.pages.some(({ version }) => version > before)
    world.require(hasMoved, 'while invalidations keep coming, data keeps arriving', view)
  }
}

/** Waits until the server has heard nothing for a long time. A loop ends too, when it has used up its requests. */
async function comeToRest({ server, faults }: World) {
  for (let count = -1; count < server.requests.length && !faults.length;) {
    count = server.requests.length
    await wait(SILENCE)
  }
}

function checkAtRest(world: World, { mayFail }) {
  const { server } = world
  world.require(!world.unsettled.size, 'at rest, every promise has settled', [...world.unsettled])
  world.require(!world.state.polls, "at rest, the app's state has committed", world.state)
  for (const view of world.screen()) {
    if (!world.require(!view.busy, 'at rest, nothing is loading', view)) continue
    if (view.error) {
      const isServers = /^(Http|Network)Error$/.test(view.error) && (view.caught || server.failed.has(view.path))
      const isAskedFor = view.error === 'AbortError' && world.mayShowAbort
      world.require(mayFail && (isServers || isAskedFor), "at rest, an error is the server's", view)
    } else {
      const isLatest = ({ version, isGuess }) => version === server.versions[view.path] && !isGuess
      const isRight =
        view.pages.length && !view.isPrevious && (world.mayBeOld.has(view.path) || view.pages.every(isLatest))
      world.require(isRight, "at rest, data is the server's", { view, versions: server.versions })
    }
  }
}

async function rest(world: World) {
  world.setState((state) => ({ ...state, polls: false }))
  await comeToRest(world)
  world.require(await settle(), 'at rest, nothing renders', world.screen())
  checkAtRest(world, { mayFail: true })
  if (world.faults.length) return

  // With a server that works again, an invalidation and the retry buttons bring everything back.
  world.server.broken.clear()
  world.causes += 2
  EVENTS.invalidateAll(world)
  await comeToRest(world)
  EVENTS.retry(world)
  await comeToRest(world)
  checkAtRest(world, { mayFail: false })
}

async function leave(world: World, listeners: Set<string>) {
  const { server, scenario } = world
  const reads = (requests) => requests.filter(({ isRead }) => isRead).map(({ line }) => line)
  // A prefetch and a suspended first load run to their end.
  const mayRunOn = world.has('prefetch', 'suspense') || scenario.events.some(({ name }) => name === 'prefetch')
  const promise = 'after the last unmount, nothing is left'
  await wait(0)
  world.unmount()
  await wait(1)
  const sent = server.requests.length
  world.require(mayRunOn || !reads(server.open).length, promise, { open: reads(server.open) })
  world.require(!listeners.size, promise, { listeners: [...listeners] })
  await comeToRest(world)
  const late = reads(server.requests.slice(sent))
  world.require(mayRunOn || !late.length, promise, { late })
  await wait(PAST_GC_TIME)
  world.require(!jest.getTimerCount(), promise, { timers: jest.getTimerCount() })
  world.require(!world.unsettled.size, promise, { unsettled: [...world.unsettled] })
}

/** The page's events that something listens to. */
function watchListeners() {
  const listeners = new Set<string>()
  const ids = new Map()
  const spies = [window, document].flatMap((target, at) =>
    Object.entries({ addEventListener: 'add', removeEventListener: 'delete' }).map(([method, change]) => {
      const original = target[method].bind(target)
      return jest.spyOn(target, method).mockImplementation((type, listener, options) => {
        if (!ids.has(listener)) ids.set(listener, ids.size)
        if (PAGE_EVENTS.includes(type)) listeners[change](`${type} ${at} ${ids.get(listener)}`)
        original(type, listener, options)
      })
    }),
  )
  return { listeners, stop: () => spies.forEach((spy) => spy.mockRestore()) }
}

/** Returns the promises that were broken, each with its evidence. */
export async function play(scenario: Scenario): Promise<string[]> {
  const { listeners, stop } = watchListeners()
  const world = new World(scenario)
  for (const event of scenario.events) await happen(world, event)
  if (!scenario.leavesEarly && !world.faults.length) await rest(world)
  await leave(world, listeners)
  stop()
  jest.clearAllTimers()
  for (const log of takeLogs()) world.require(EXPECTED_LOGS.test(log), 'nothing is logged', log.slice(0, 400))
  return world.faults
}
