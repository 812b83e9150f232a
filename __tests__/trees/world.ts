import { createClient } from 'fetchwell'
import { stir } from './clock'
import { MAX_PAGES, type Scenario } from './scenario'
import { Server } from './server'
import { mountTree, screenOf } from './tree'

const MAX_RENDERS_AT_ONCE = 5000

const CONFIGS = {
  plain: () => ({}),
  asyncHeaders: (headers) => ({
    headers: () => new Promise((resolve) => setTimeout(() => resolve(headers()), 5)),
  }),
  resending: () => ({
    middleware: [
      async (request, next) => {
        const response = await next(request)
        if (response.status !== 401) return response
        await new Promise((resolve) => setTimeout(resolve, 30))
        return next(request)
      },
    ],
  }),
  retrying: () => ({ retry: (_, attempt) => attempt < 2 && 100 }),
}

/** One app with its server, and the checks that hold at every request and every render. */
export class World {
  server: Server
  client
  container = document.createElement('div')
  unmount: () => void
  /** The app's own state, as last committed. */
  state
  setState
  /** The latest result of each mounted hook. */
  results = new Map()
  boundaries = new Set<{ retry(): void }>()

  /** How many things have happened that may lead to requests. The first is the mount. */
  causes = 1
  /** Whether the app did something that the contract lets end in an `AbortError`. */
  mayShowAbort = false
  /** The paths whose data the contract lets stay old, until their next invalidation. */
  mayBeOld = new Set<string>()
  /** The promises that the app was given, and that have not settled. */
  unsettled = new Set<{ name: string; path?: string }>()
  faults: string[] = []
  private renders = { at: 0, count: 0 }

  constructor(readonly scenario: Scenario) {
    this.server = new Server(scenario.latency, (request) => this.admit(request))
    for (const path of scenario.broken) this.server.broken.set(path, 401)
    const headers = () => ({ authorization: String(this.server.user) })
    const { fetch } = this.server
    const config = CONFIGS[scenario.client](headers)
    this.client = createClient({ baseURL: 'http://localhost', fetch, headers, retry: 0, ...config })
    this.unmount = mountTree(this, this.container)
  }

  screen = () => screenOf(this.container)

  has = (...kinds: string[]) => this.scenario.nodes.some(({ kind }) => kinds.includes(kind))

  /** How many requests one load may take. */
  get requestsPerLoad() {
    return (this.has('infinite') ? MAX_PAGES : 1) * (/resending|retrying/.test(this.scenario.client) ? 2 : 1)
  }

  /** The longest that one load may take. */
  get loadTime() {
    return this.requestsPerLoad * (this.scenario.latency + 110)
  }

  require(holds: unknown, promise: string, evidence: unknown) {
    if (!holds) this.faults.push(`${promise}: ${JSON.stringify(evidence)}`)
    return !!holds
  }

  track(name: string, promise: Promise<unknown> | undefined, path?: string) {
    const item = { name, path }
    this.unsettled.add(item)
    void Promise.resolve(promise).then(() => this.unsettled.delete(item))
  }

  /** Each cause may make each node load three times. */
  private admit({ line, users }) {
    const { nodes } = this.scenario
    const { user, requests } = this.server
    const limit = this.causes * nodes.length * 3 * this.requestsPerLoad
    const isCurrent = users.every((one) => one === user)
    this.require(isCurrent, 'nothing from before a reset is sent after it', { line, users, user })
    return this.require(requests.length <= limit, 'requests are bounded', { line, count: requests.length, limit })
  }

  rendered(view) {
    stir()
    const { user } = this.server
    const isCurrent = view.pages.every((page) => page.user === user)
    this.require(isCurrent, 'nothing from before a reset is shown after it', { view, user })
    const isOwn = view.isPrevious || view.pages.every(({ path, page }, index) => path === view.path && page === index)
    this.require(isOwn, "a hook shows its own key's pages, in order", view)

    if (this.renders.at !== Date.now()) this.renders = { at: Date.now(), count: 0 }
    // Thrown, since nothing else would end a loop of renders.
    if (!this.require(++this.renders.count < MAX_RENDERS_AT_ONCE, 'renders are bounded', view)) throw new Error('Loop')
  }

  /** A state replaces an entry when it commits, even if the server has moved on since it was made. */
  hydrated({ path, version }) {
    if (version < this.server.versions[path]) this.mayBeOld.add(path)
  }
}
