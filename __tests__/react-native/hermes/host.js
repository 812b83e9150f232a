// What a device gives the engine: timers, a console and native modules. Hermes alone has only `print` and a queue.
/* global device */
Object.assign(globalThis, { global: globalThis, window: globalThis, self: globalThis, process: { env: {} } })

{
  // The engine's `setTimeout` ignores its delay. Here the clock jumps to the next timer once the promises have settled.
  const enqueue = globalThis.setTimeout
  const realNow = Date.now
  const timers = new Map()
  let skipped = 0
  let lastId = 0
  let promiseJobs = 0

  const setImmediate = (work, ...args) => {
    promiseJobs++
    enqueue(() => (promiseJobs--, work(...args)))
  }
  const start =
    (repeats) =>
    (work, delay, ...args) => {
      timers.set(++lastId, { at: Date.now() + (delay || 0), every: repeats && delay, work: () => work(...args) })
      return lastId
    }
  const stop = (id) => void timers.delete(id)

  const runNextTimer = () => {
    if (promiseJobs > 0) return enqueue(runNextTimer)
    const [id, timer] = [...timers].sort(([a, one], [b, other]) => one.at - other.at || a - b)[0] ?? []
    if ('result' in device || device.failure || !timer || skipped > 600_000) return print(JSON.stringify(device))
    skipped += Math.max(0, timer.at - Date.now())
    if (timer.every) timer.at += timer.every
    else stop(id)
    enqueue(runNextTimer)
    timer.work()
  }
  enqueue(runNextTimer)

  Date.now = () => realNow() + skipped
  const complain = (...values) => device.complaints.push(values.map((value) => value?.stack ?? value).join(' '))
  Object.assign(globalThis, {
    setImmediate,
    queueMicrotask: setImmediate,
    setTimeout: start(false),
    setInterval: start(true),
    clearTimeout: stop,
    clearInterval: stop,
    performance: { now: Date.now },
    console: {
      log() {},
      assert: (isTrue, ...values) => isTrue || complain(...values),
      warn: complain,
      error: complain,
    },
  })
  globalThis.HermesInternal.enablePromiseRejectionTracker({
    allRejections: true,
    onUnhandled: (_, error) => complain('Unhandled rejection:', error),
  })
}

// `network.js` fills these in, since it needs React Native's emitter, which needs them to exist.
globalThis.nativeModuleProxy = {
  Networking: {},
  FileReaderModule: {},
  BlobModule: {
    getConstants: () => ({ BLOB_URI_SCHEME: 'blob', BLOB_URI_HOST: null }),
    addNetworkingHandler() {},
    createFromParts() {},
  },
}
