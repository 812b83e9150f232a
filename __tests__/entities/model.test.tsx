import fc from 'fast-check'
import { table } from 'fetchwell/entities'
import { article, mountData, user } from '../fixtures/blog'
import { fakeTime, network } from '../support/network'
import { pass, step } from '../support/react'

const IDS = [0, 1, 2]
const PATHS = ['/articles', '/articles/0', '/users/0']

/** Articles with likes, all by one user, who lists them in turn. */
function createServer() {
  const likes = IDS.map(() => 0)
  const short = (id) => ({ id, likes: likes[id] })
  const full = (id) => ({ ...short(id), author: { id: 0 } })
  return ({ line }) => {
    const [method, path] = line.split(' ')
    if (method === 'POST') return (likes[path.slice(-1)]++, short(+path.slice(-1)))
    return [IDS.map(full), full(0), { id: 0, articles: IDS.map(short) }][PATHS.indexOf(path)]
  }
}

const like = (old) => ({ ...old, likes: old.likes + 1 })
const optimistic = [
  (patch, id) => patch(article.byId(id), like),
  (patch, id) => patch('/articles', (all) => all.map((one) => (one.id === id ? like(one) : one))),
]

const moves = fc.array(
  fc.tuple(fc.constantFrom('toggle', 'reload', 'like', 'serve', 'serve', 'deliver', 'deliver', 'fail'), fc.nat(5)),
  { maxLength: 40, size: 'max' },
)

test('in any order of reads, updates and failures, hooks come to equal the server and leave nothing', async () => {
  fakeTime()
  const property = fc.asyncProperty(moves, async (script) => {
    const serve = createServer()
    const { client, requests } = network({ gcTime: 1000, staleTime: 0 })
    const hooks = []
    const served = []
    const take = (list, n) => list.splice(n % list.length, 1)[0]
    const actions = {
      toggle(n) {
        const index = n % PATHS.length
        hooks[index] = hooks[index]
          ? void hooks[index].unmount()
          : mountData(client, PATHS[index], (index < 2 ? article : user) as never)
      },
      reload: (n) => client.invalidate(PATHS[n % PATHS.length]),
      like(n) {
        const id = n % IDS.length
        client.run(`POST /likes/${id}`, {
          normalize: article,
          invalidates: article.byId(id),
          optimistic: (patch) => optimistic[n % 2](patch, id),
        })
      },
      serve(n) {
        const request = take(requests, n)
        if (request) served.push({ request, data: serve(request) })
      },
      deliver(n) {
        const next = take(served, n)
        next?.request.answer(next.data)
      },
      fail(n) {
        if (served[n]?.request.line.startsWith('POST')) take(served, n).request.fail()
      },
    }

    for (const index of PATHS.keys()) actions.toggle(index)
    for (const [name, n] of script) {
      if (name === 'toggle') actions.toggle(n)
      await step(() => name === 'toggle' || actions[name](n))
    }
    while (requests.length || served.length) await step(() => [actions.serve(0), actions.deliver(0)])

    const shown = hooks.map((hook) => hook?.last)
    await step(() => hooks.forEach((hook) => hook?.unmount()))
    PATHS.forEach((path, index) => hooks[index] && expect(shown[index]).toMatchObject(serve({ line: `GET ${path}` })))
    await pass(3000)
    expect([table(article, client).get().ids, table(user, client).get().ids]).toEqual([[], []])
  })
  await fc.assert(property, { seed: 20260101, numRuns: 100 })
}, 120_000)
