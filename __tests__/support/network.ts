import { type ClientConfig, createClient } from 'fetchwell/core'

/** Lets every promise that can settle do so. */
export const drain = async () => {
  for (let turn = 0; turn < 3; turn++) await new Promise((resolve) => setImmediate(resolve))
}

export const fakeTime = () => jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask', 'setImmediate'] })

export const json = (data, status = 200, headers = {}) =>
  new Response(JSON.stringify(data), { status, headers: { 'content-type': 'application/json', ...headers } })

export function deferred<T = unknown>() {
  let resolve, reject
  const promise = new Promise<T>((yes, no) => ([resolve, reject] = [yes, no]))
  return { promise, resolve, reject }
}

/**
 * A client whose requests wait until the test answers them, or are answered by `reply`.
 * Its `fetch` ignores the signal, so that an answer can come after an abort.
 */
export function network(config: ClientConfig = {}, reply?) {
  const requests = []
  const fetch = async (input, init) => {
    const sent = new Request(input, init)
    const { pathname, search } = new URL(sent.url)
    const { promise, resolve, reject } = deferred<Response>()
    const request = {
      line: `${sent.method} ${pathname}${search}`,
      url: sent.url,
      headers: sent.headers,
      init,
      body: typeof init.body === 'string' ? JSON.parse(init.body) : undefined,
      get aborted() {
        return init.signal.aborted
      },
      answer: (data, status?, headers?) => resolve(json(data, status, headers)),
      fail: () => reject(new TypeError('fetch failed')),
    }
    requests.push(request)
    if (!reply) return promise
    const answer = await reply(request)
    return answer instanceof Response ? answer : json(answer)
  }
  const client = createClient({ baseURL: 'http://localhost', retry: 0, fetch, ...config })
  return { client, fetch, requests, lines: () => requests.map(({ line }) => line) }
}

export function memoryStorage(initial = {}) {
  const items = new Map<string, string>(Object.entries(initial))
  return {
    items,
    getItem: jest.fn((key) => items.get(key) ?? null),
    setItem: jest.fn((key, value) => void items.set(key, value)),
    removeItem: jest.fn((key) => void items.delete(key)),
  }
}
