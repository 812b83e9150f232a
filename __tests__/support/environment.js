const { TestEnvironment } = require('jest-environment-jsdom')

const FROM_NODE = [
  ...['fetch', 'Request', 'Response', 'Headers', 'FormData', 'Blob', 'File', 'URLSearchParams'],
  ...['AbortController', 'AbortSignal', 'TextDecoder', 'TextEncoder', 'BroadcastChannel', 'structuredClone'],
  ...['ReadableStream', 'WritableStream', 'TransformStream', 'setImmediate', 'clearImmediate'],
]

/** A page with a working `fetch`, which jsdom lacks. */
module.exports = class extends TestEnvironment {
  constructor(...args) {
    super(...args)
    for (const name of FROM_NODE) this.global[name] = globalThis[name]
    this.customExportConditions = ['node']
  }
}
