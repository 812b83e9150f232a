import { act } from '@testing-library/react'
import fc from 'fast-check'
import { createClient, useFetch } from 'fetchwell'
import { mount } from '../support/react'
import { reply, serve } from '../support/server'

const KEYS = 12
const MOVES = 3000

/** Gives seeded whole numbers below a limit. */
function dice(seed) {
  const rolls = fc.sample(fc.nat(9999), { seed, numRuns: 20_000, unbiased: true })
  let index = 0
  return (limit) => rolls[index++ % rolls.length] % limit
}

/** Lists of rows behind a network that does its worst, until `calm` is called. */
async function hostileServer(roll) {
  const lists = Array.from({ length: KEYS }, () => [])
  const posted = []
  const met = new Set()
  let isHostile = true
  let open = 0
  const faults = {
    reset: (response) => response.socket.destroy(),
    stall: () => {},
    cut: (response) => response.writeHead(200, { 'content-length': 99 }).write('[1,', () => response.destroy()),
    throttle: (response) => reply(response, {}, undefined, 429, { 'retry-after': '0' }),
    crash: (response) => reply(response, '<html>Bad gateway</html>', 'text/html', 502),
  }
  const server = await serve(({ method, url, body }, response) => {
    open++
    response.on('close', () => open--)
    const list = lists[url.split('/')[2]]
    const fault = isHostile && Object.keys(faults)[roll(15)]
    if (method === 'POST') posted.push(body)
    // A write that meets a fault may have been applied all the same.
    if (method === 'POST' && (!fault || roll(2))) list.push(body)
    const answer = JSON.stringify(method === 'POST' ? null : list)
    if (!fault) return void realTimeout(() => reply(response, answer), roll(20))
    met.add(fault)
    faults[fault](response)
  })
  return { url: server.url, lists, posted, met, open: () => open, calm: () => (isHostile = false) }
}

const realTimeout = setTimeout
const wait = (ms) => act(() => new Promise<void>((resolve) => realTimeout(resolve, ms)))

async function until(isTrue) {
  for (const deadline = Date.now() + 60_000; !isTrue(); await wait(5)) {
    if (Date.now() > deadline) throw new Error(`Never came true: ${isTrue}`)
  }
}

/** The timers that have neither fired nor been cleared. */
function watchTimers() {
  const live = new Set()
  const clear = clearTimeout
  jest.spyOn(globalThis, 'setTimeout').mockImplementation((callback, ms) => {
    const timer = realTimeout(() => (live.delete(timer), callback()), ms)
    live.add(timer)
    return timer
  })
  jest.spyOn(globalThis, 'clearTimeout').mockImplementation((timer) => (live.delete(timer), clear(timer)))
  return live
}

function watchListeners() {
  const live = new Set()
  const ours = (type) => /^(focus|online|visibilitychange)$/.test(type)
  for (const target of [window, document]) {
    jest.spyOn(target, 'addEventListener').mockImplementation((type) => ours(type) && live.add(type))
    jest.spyOn(target, 'removeEventListener').mockImplementation((type) => live.delete(type))
  }
  return live
}

test.each([1, 2])(
  'under a hostile server, with seed %i, everything settles, agrees and is cleaned up',
  async (seed) => {
    const roll = dice(seed)
    const server = await hostileServer(dice(-seed))
    const [timers, listeners] = [watchTimers(), watchListeners()]
    const client = createClient({
      baseURL: server.url,
      timeout: 250,
      retry: (_, attempt) => attempt < 3 && 5,
      gcTime: 50,
      refetchOnFocus: true,
    })
    const hooks = []
    const pending = new Set()
    const track = (run) => (pending.add(run), run.then(() => pending.delete(run)), run)
    const useList = (id) => ({ id, ...useFetch('/lists/:id', { params: { id }, debounce: id % 4 ? 0 : 10 }) })
    const anyHook = () => hooks[roll(hooks.length || 1)]
    let rows = 0

    const moves = [
      () => hooks.length < 20 && hooks.push(mount(client, useList, { props: roll(KEYS), strict: !roll(2) })),
      () => hooks.length > 5 && hooks.splice(roll(hooks.length), 1)[0].unmount(),
      () => anyHook()?.update(roll(KEYS)),
      () => anyHook() && track(anyHook().last.refetch()),
      () => track(client.fetch(`/lists/${roll(KEYS)}`)),
      () => {
        const row = `row ${rows++}`
        const run = client.run('POST /lists/:id', {
          params: { id: roll(KEYS) },
          body: row,
          timeout: 2000,
          optimistic: (patch) => patch('/lists/:id', (list) => [...list, row]),
          invalidates: '/lists/:id',
        })
        track(run)
      },
    ]
    for (let count = 0; count < MOVES; count++) {
      act(() => void moves[roll(moves.length)]())
      if (!roll(4)) await wait(roll(4))
      for (const { last } of hooks) expect(new Set(last.data).size).toBe(last.data?.length ?? 0)
    }

    server.calm()
    const isAtRest = () => !pending.size && !server.open() && hooks.every(({ last }) => !last.fetching && !last.loading)
    await until(isAtRest)
    // Only hooks whose last read gave up are asked again. The others must be right as they stand.
    for (let round = 0; round < 20 && hooks.some(({ last }) => last.error); round++) {
      act(() => hooks.forEach(({ last }) => last.error && track(last.refetch())))
      await until(isAtRest)
    }
    await wait(20)
    await until(isAtRest)
    for (const { last } of hooks) expect(last).toMatchObject({ error: undefined, data: server.lists[last.id] })
    expect(server.met.size).toBe(5)
    expect(server.posted.length).toBeGreaterThan(MOVES / 10)
    expect(new Set(server.posted).size).toBe(server.posted.length)

    expect(listeners.size).toBe(3)
    for (const hook of hooks) hook.unmount()
    await until(() => server.lists.every((_, id) => !client.getData(`/lists/${id}`)))
    await until(() => !timers.size && !server.open())
    expect([...listeners]).toEqual([])
  },
  180_000,
)
