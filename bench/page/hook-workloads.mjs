import { createItemsApp } from './items.jsx'
import { expect, sleep } from './measure.mjs'
import { Tree } from './rows.jsx'

// Each workload takes a library and `{ time, scale }`, and resolves to its figures. `scale` shrinks the warm-up.

const HOOKS = 2000

export async function cold(library, { time, scale, spaced }) {
  const count = scale(HOOKS)
  const app = createItemsApp(library, { count, spaced })
  const ms = await time(app.mount)
  await app.finish(count)
  return { ms }
}

export async function heap(library, { scale, warmUp, spaced }) {
  // SWR holds on to each request for 2 s, to deduplicate. That is not memory that it keeps.
  const usage = () => sleep(2100).then(window.heapUsage)
  const count = scale(HOOKS)
  const app = createItemsApp(library, { count, spaced })
  if (warmUp) return app.mount().then(() => app.finish(count))

  const before = await usage()
  await app.mount()
  const after = await usage()
  await app.finish(count)
  return { total: (after.total - before.total) / 1e6, script: (after.script - before.script) / 1e6 }
}

async function rerenderWith(hook, urlPattern, library, { time, scale }) {
  const count = scale(HOOKS)
  const app = createItemsApp(library, { count, hook })
  await app.mount()
  await sleep(20)
  app.renders = 0
  const ms = await time(() => {
    for (let pass = 0; pass < 10; pass++) app.render()
  })
  expect('renders', app.renders, 10 * count)
  expect(`${app.server.lastUrl} matches ${urlPattern}`, urlPattern.test(app.server.lastUrl), true)
  await app.finish(count)
  return { ms }
}

export const rerender = (library, pass) => rerenderWith('useItem', /\/items\/\d+$/, library, pass)

export const params = (library, pass) =>
  rerenderWith('useItemWithQuery', /\/items\/\d+\?expand=owner&limit=20$/, library, pass)

export async function write(library, { time, scale }) {
  const count = scale(HOOKS)
  const app = createItemsApp(library, { count })
  await app.mount()
  const ms = await time(() => app.write(scale(1000)))
  await app.finish(count)
  return { ms }
}

export async function refetch(library, { time, scale, spaced }) {
  const count = scale(HOOKS)
  const app = createItemsApp(library, { count, spaced })
  await app.mount()
  const ms = await time(() => app.refetch(scale(500)))
  await app.finish(count + scale(500))
  return { ms }
}

export const coldSpaced = (library, pass) => cold(library, { ...pass, spaced: true })
export const heapSpaced = (library, pass) => heap(library, { ...pass, spaced: true })
export const refetchSpaced = (library, pass) => refetch(library, { ...pass, spaced: true })

export async function remount(library, { time, scale }) {
  const count = scale(HOOKS)
  const app = createItemsApp(library, { count })
  await app.mount()
  const ms = await time(async () => {
    app.unmount()
    // A task apart, so that a library which defers letting go really does let go.
    await sleep(0)
    await app.mount()
  })
  await app.finish(count)
  return { ms }
}

export async function shared(library, { time, scale }) {
  const app = createItemsApp(library, { count: scale(HOOKS), idOf: () => 1 })
  const ms = await time(app.mount)
  await app.finish(1)
  return { ms }
}

/** µs per hook mounted, per write and per invalidation. */
async function growth(hooks, library, { time, warmUp }) {
  // Both sizes warm up alike and in full, or compiling would weigh on the smaller one and flatter the ratio.
  const count = warmUp ? HOOKS : hooks
  const app = createItemsApp(library, { count, Layout: Tree })
  const each = async (times, work) => (1000 * (await time(() => work(times)))) / times
  const figures = {
    mount: await each(count, app.mount),
    write: await each(500, app.write),
    refetch: await each(100, app.refetch),
  }
  await app.finish(count + 100)
  return figures
}

export const growthSmall = (library, pass) => growth(HOOKS, library, pass)
export const growthLarge = (library, pass) => growth(10 * HOOKS, library, pass)
