import { createItemsApp } from './items.jsx'
import { expect, sleep } from './measure.mjs'

// Each workload takes a library and `{ time, warmUp }`, and resolves to its figures.

const HOOKS = 2000

/** The same number of commits for every library, on other keys. Otherwise the one that commits least stays coldest. */
async function warm(library) {
  const app = createItemsApp(library, { count: 100, idOf: (index) => 100_000 + index })
  await app.mount()
  await app.write(2000)
  await app.refetch(200)
  await app.finish(300)
}

const warmed = (workload) => (library, pass) => (pass.warmUp ? warm(library) : workload(library, pass))

async function rerenderTenTimes(app, time) {
  await sleep(20)
  app.renders = 0
  const ms = await time(() => {
    for (let pass = 0; pass < 10; pass++) app.render()
  })
  expect('renders', app.renders, 10 * HOOKS)
  return ms
}

async function mountAgain(app) {
  app.unmount()
  // A task apart, so that a library which defers letting go really does let go.
  await sleep(0)
  await app.mount()
}

export const cold = warmed(async (library, { time }) => {
  const app = createItemsApp(library, { count: HOOKS })
  const ms = await time(app.mount)
  await app.finish(HOOKS)
  return { ms }
})

export const heap = warmed(async (library) => {
  // SWR holds on to each request for 2 s, to deduplicate. That is not memory that it keeps.
  const usage = () => sleep(2100).then(window.heapUsage)
  const app = createItemsApp(library, { count: HOOKS })
  const before = await usage()
  await app.mount()
  const after = await usage()
  await app.finish(HOOKS)
  return { total: (after.total - before.total) / 1e6, script: (after.script - before.script) / 1e6 }
})

export const rerender = warmed(async (library, { time }) => {
  const app = createItemsApp(library, { count: HOOKS })
  await app.mount()
  const ms = await rerenderTenTimes(app, time)
  await app.finish(HOOKS)
  return { ms }
})

export const write = warmed(async (library, { time }) => {
  const app = createItemsApp(library, { count: HOOKS })
  await app.mount()
  const ms = await time(() => app.write(1000))
  await app.finish(HOOKS)
  return { ms }
})

export const refetch = warmed(async (library, { time }) => {
  const app = createItemsApp(library, { count: HOOKS })
  await app.mount()
  const ms = await time(() => app.refetch(500))
  await app.finish(HOOKS + 500)
  return { ms }
})

export const remount = warmed(async (library, { time }) => {
  const app = createItemsApp(library, { count: HOOKS })
  await app.mount()
  const ms = await time(() => mountAgain(app))
  await app.finish(HOOKS)
  return { ms }
})

export const shared = warmed(async (library, { time }) => {
  const app = createItemsApp(library, { count: HOOKS, idOf: () => 1 })
  const ms = await time(app.mount)
  await app.finish(1)
  return { ms }
})

/** A hook with `params` and `query` objects, written as a URL or as an endpoint's call. It warms up on itself. */
export async function withInput(library, { time }) {
  const app = createItemsApp(library, { count: HOOKS, hook: 'useItemWithQuery' })
  const figures = {
    cold: await time(app.mount),
    rerender: await rerenderTenTimes(app, time),
    remount: await time(() => mountAgain(app)),
  }
  expect(`the form of ${app.server.lastUrl}`, /\/items\/\d+\?expand=owner&limit=20$/.test(app.server.lastUrl), true)
  await app.finish(HOOKS)
  return figures
}

/** µs per hook mounted, per write and per invalidation. */
const growth =
  (hooks) =>
  async (library, { time, warmUp }) => {
    // Both sizes warm up alike and in full, or compiling would weigh on the smaller one and flatter the ratio.
    const count = warmUp ? HOOKS : hooks
    const app = createItemsApp(library, { count })
    const each = async (times, work) => (1000 * (await time(() => work(times)))) / times
    const figures = {
      mount: await each(count, app.mount),
      write: await each(500, app.write),
      refetch: await each(100, app.refetch),
    }
    await app.finish(count + 100)
    return figures
  }

export const growthSmall = growth(HOOKS)
export const growthLarge = growth(10 * HOOKS)
