// What tabs share in a browser: locks, channels and a storage. Each tab's use of them can be frozen or cut off.

/** Whatever a tab does outside itself passes here. */
export class Gate {
  state: 'open' | 'frozen' | 'closed' = 'open'
  private waiting: (() => void)[] = []
  readonly onClose: (() => void)[] = []
  /** Called before each step, and may freeze or close the tab. */
  beforeStep?: () => void

  async pass() {
    if (this.state === 'open') this.beforeStep?.()
    while (this.state !== 'open') await new Promise<void>((resolve) => this.waiting.push(resolve))
  }

  freeze() {
    if (this.state === 'open') this.state = 'frozen'
  }

  wake() {
    if (this.state !== 'frozen') return
    this.state = 'open'
    for (const go of this.waiting.splice(0)) go()
  }

  close() {
    this.state = 'closed'
    for (const undo of this.onClose.splice(0)) undo()
  }
}

export function lockManager() {
  const queues = new Map()
  const leave = (name, request) => {
    const queue = queues.get(name)!
    const position = queue.indexOf(request)
    if (position >= 0) queue.splice(position, 1)
    if (!position) queue[0]?.grant()
  }
  return (gate: Gate) => ({
    request: (name, { signal, steal }, callback) =>
      new Promise((resolve, reject) => {
        if (gate.state === 'closed') return
        const queue = queues.get(name) ?? queues.set(name, []).get(name)!
        const refuse = () => gate.pass().then(() => reject(new DOMException('The lock is gone.', 'AbortError')))
        const release = () => leave(name, request)
        const request = {
          refuse,
          grant: () =>
            gate
              .pass()
              .then(callback)
              .finally(() => {
                gate.onClose.splice(gate.onClose.indexOf(release) >>> 0, 1)
                release()
              })
              .then(resolve, reject),
        }
        gate.onClose.push(release)
        signal?.addEventListener('abort', () => queue.indexOf(request) > 0 && (release(), refuse()))
        if (steal) queue.splice(0, 1, request)[0]?.refuse()
        else queue.push(request)
        if (queue[0] === request) request.grant()
      }),
  })
}

export function channels() {
  const open = new Set<{ name; receive }>()
  return (gate: Gate) =>
    class {
      onmessage
      inbox: Promise<unknown> = Promise.resolve()
      constructor(readonly name) {
        open.add(this)
        gate.onClose.push(() => this.close())
      }
      receive(data) {
        this.inbox = this.inbox
          .then(() => new Promise(setImmediate))
          .then(() => gate.pass())
          .then(() => open.has(this) && this.onmessage({ data }))
      }
      postMessage(data) {
        if (!open.has(this)) return
        for (const other of open) if (other !== this && other.name === this.name) other.receive(structuredClone(data))
      }
      close() {
        open.delete(this)
      }
    }
}

export function gatedStorage(items: Map<string, string>, gate: Gate) {
  // What a tab has asked for is done even if it freezes. It only hears of it later.
  const ask = (operation) => {
    const result = gate.state === 'open' ? operation() : gate.pass().then(operation)
    return gate.pass().then(() => result)
  }
  return {
    getItem: (key) => ask(() => items.get(key) ?? null),
    setItem: (key, value) => ask(() => void items.set(key, value)),
    removeItem: (key) => ask(() => void items.delete(key)),
  }
}
