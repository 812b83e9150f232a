import fc from 'fast-check'
import { table } from 'fetchwell/entities'
import { article, mountData, user } from '../fixtures/blog'
import { fakeTime, network } from '../support/network'
import { pass, step } from '../support/react'

const PATHS = ['/articles', '/articles/0', '/users/0']
const replay = { replay: true }

/** Articles whose likes only grow. Any but the first may be deleted, and new ones may come. */
function createServer() {
  const likes = new Map([0, 1, 2].map((id) => [id, 0]))
  let lastId = 2
  const short = (id) => ({ id, likes: likes.get(id) })
  const full = (id) => ({ ...short(id), author: { id: 0 } })
  const ids = () => [...likes.keys()]
  const pick = (n) => ids()[n % likes.size]
  return {
    pick,
    get: (path) => [ids().map(full), full(0), { id: 0, articles: ids().map(short) }][PATHS.indexOf(path)],
    like: (id) => likes.has(id) && likes.set(id, likes.get(id) + 1) && short(id),
    create: () => likes.set(++lastId, 0) && full(lastId),
    remove: (id) => id > 0 && likes.delete(id),
  }
}

/** Each article in some data. */
const articlesIn = (data) => (data ? (data.articles ?? [data].flat()) : [])
const atLeast = (likes) => (old) => ({ ...old, likes: Math.max(old.likes, likes) })

const MOVES = ['toggle', 'reload', 'like', 'like', 'create', 'remove', 'push', 'push', 'serve', 'serve', 'deliver']
const moves = fc.array(fc.tuple(fc.constantFrom(...MOVES), fc.nat(11)), { maxLength: 50, size: 'max' })

test('in any order of pushes and answers, no push is undone, none costs a request, and hooks equal the server', async () => {
  fakeTime()
  const property = fc.asyncProperty(moves, async (script) => {
    const server = createServer()
    const { client, requests } = network({ gcTime: 1000, staleTime: 0 })
    const articles = table(article, client)
    const [hooks, served, pushes] = [[], [], []]
    /** The likes that each article has been pushed, and `Infinity` once it has been removed. */
    const pushed = new Map<number, number>()
    let [allowed, sent] = [0, 0]
    const take = (list, n) => list.splice(n % list.length, 1)[0]
    const actions = {
      toggle(n) {
        const index = n % PATHS.length
        if (!hooks[index]) allowed++
        hooks[index] = hooks[index]
          ? void hooks[index].unmount()
          : mountData(client, PATHS[index], (index < 2 ? article : user) as never)
      },
      reload(n) {
        allowed++
        void client.invalidate(PATHS[n % PATHS.length])
      },
      like(n) {
        const { id, likes } = server.like(server.pick(n >> 1)) as { id: number; likes: number }
        pushes.push(() => {
          pushed.set(id, likes)
          if (n % 2) articles.updateOne({ id, changes: { likes } })
          else client.patch(article.byId(id), atLeast(likes), replay)
        })
      },
      create() {
        const made = server.create()
        const join = (all) => (all.some(({ id }) => id === made.id) ? all : [...all, made])
        pushes.push(() => {
          client.patch('/articles', join, replay)
          client.patch(user.byId(0), (old) => old.articles && { ...old, articles: join(old.articles) }, replay)
        })
      },
      remove(n) {
        const id = server.pick(n)
        if (server.remove(id)) pushes.push(() => [pushed.set(id, Infinity), articles.removeOne(id)])
      },
      // A socket keeps its order.
      push: () => pushes.shift()?.(),
      serve(n) {
        const request = take(requests, n)
        if (!request) return
        sent++
        served.push({ request, data: server.get(request.line.slice(4)) })
      },
      deliver(n) {
        const next = take(served, n)
        next?.request.answer(next.data)
      },
    }
    const play = async (name, n) => {
      if (name === 'toggle') actions.toggle(n)
      await step(() => name === 'toggle' || actions[name](n))
      for (const { id, likes } of hooks.flatMap((hook) => articlesIn(hook?.last)))
        expect(likes).toBeGreaterThanOrEqual(pushed.get(id) ?? 0)
    }

    for (const index of PATHS.keys()) actions.toggle(index)
    for (const [name, n] of script) await play(name, n)
    while (requests.length || served.length || pushes.length)
      for (const name of ['push', 'serve', 'deliver']) await play(name, 0)

    const shown = hooks.map((hook) => hook?.last)
    await step(() => hooks.forEach((hook) => hook?.unmount()))
    PATHS.forEach((path, index) => hooks[index] && expect(shown[index]).toMatchObject(server.get(path)))
    expect(sent).toBeLessThanOrEqual(allowed)
    await pass(3000)
    expect([articles.get().ids, table(user, client).get().ids]).toEqual([[], []])
  })
  await fc.assert(property, { seed: 20260103, numRuns: Number(process.env.MODEL_RUNS ?? 60) })
}, 600_000)
