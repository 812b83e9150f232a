import { json } from '../support/network'
import { stir } from './clock'
import { PATHS } from './scenario'

/**
 * A stand-in for `fetch`. Each path has a version that only goes up. A read sees the version at its start and a write
 * takes effect at its end, so that every overlap gives old data.
 */
export class Server {
  /** Whose session it is. Each `reset` begins the next user's. */
  user = 0
  versions = Object.fromEntries(PATHS.map((path) => [path, 0]))
  /** The status with which each broken path answers. */
  broken = new Map<string, number>()
  /** The paths that have failed a read of this user. */
  failed = new Set<string>()
  requests = []
  open = []

  /** `admit` sees each request. One that it refuses is never answered, which ends any loop. */
  constructor(
    private latency: number,
    private admit: (request) => boolean,
  ) {}

  dataOf = (path: string, page = 0) => ({ path, page, user: this.user, version: this.versions[path] })

  nextUser() {
    this.user++
    this.failed.clear()
  }

  fetch = async (input, init) => {
    stir()
    const sent = new Request(input, init)
    const { pathname: path, searchParams: query } = new URL(sent.url)
    const isRead = sent.method === 'GET'
    const data = this.dataOf(path, Number(query.get('page')))
    // Its token, and the user for whom the app wrote it, if it names one.
    const users = [sent.headers.get('authorization'), query.get('user') ?? this.user].map(Number)
    const request = { line: `${sent.method} ${path}`, path, isRead, users, at: Date.now() }
    this.requests.push(request)
    if (!this.admit(request)) return new Promise<Response>(() => {})

    return new Promise<Response>((resolve, reject) => {
      const close = () => {
        clearTimeout(timer)
        this.open = this.open.filter((other) => other !== pending)
      }
      const answer = () => {
        close()
        const status = this.broken.get(path)
        if (status && isRead) this.failed.add(path)
        if (!status && !isRead && data.user === this.user) this.versions[path]++
        resolve(status ? json({}, status) : json(data))
      }
      const fail = () => {
        close()
        if (isRead) this.failed.add(path)
        reject(new TypeError('fetch failed'))
      }
      const timer = setTimeout(answer, this.latency)
      const pending = { ...request, answer, fail }
      this.open.push(pending)
      const signal = init?.signal ?? sent.signal
      const abort = () => (close(), reject(signal.reason))
      if (signal.aborted) abort()
      else signal.addEventListener('abort', abort)
    })
  }
}
