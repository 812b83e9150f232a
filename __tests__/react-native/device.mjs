import { createContext, runInContext } from 'node:vm'

/** Expo's decoder refuses every encoding but UTF-8. */
class Utf8OnlyDecoder extends TextDecoder {
  constructor(label = 'utf-8', options) {
    if (!/^utf-?8$/i.test(label)) throw new RangeError(`Unknown encoding: ${label}`)
    super(label, options)
  }
}

/** Stands in for the native side of the bridge: the modules that hold blobs and talk to the network. */
function nativeModules({ emit, files, sent }) {
  const blobs = new Map()
  const running = new Map()
  const bytesOf = ({ blobId, offset, size }) => blobs.get(blobId).subarray(offset, offset + size)

  function bodyOf({ string, base64, blob, formData }) {
    if (!formData) return string ?? (base64 ? Buffer.from(base64, 'base64') : blob && bytesOf(blob))
    const form = new FormData()
    for (const { fieldName, string, uri, name, type } of formData) {
      form.append(fieldName, string ?? new File([files[uri]], name, { type }))
    }
    return form
  }

  async function exchange(id, { method, url, headers, data }, signal) {
    try {
      const response = await fetch(url, { method, headers, body: bodyOf(data), signal })
      emit('didReceiveNetworkResponse', [id, response.status, Object.fromEntries(response.headers), url])
      const bytes = Buffer.from(await response.arrayBuffer())
      blobs.set(`response-${id}`, bytes)
      emit('didReceiveNetworkData', [id, { blobId: `response-${id}`, offset: 0, size: bytes.length }])
      emit('didCompleteNetworkResponse', [id, '', false])
    } catch (error) {
      emit('didCompleteNetworkResponse', [id, error.message, false])
    }
  }

  return {
    Networking: {
      sendRequest(request, started) {
        const id = sent.push(request)
        running.set(id, new AbortController())
        started(id)
        void exchange(id, request, running.get(id).signal)
      },
      abortRequest: (id) => running.get(id).abort(),
    },
    BlobModule: {
      getConstants: () => ({ BLOB_URI_SCHEME: 'blob', BLOB_URI_HOST: null }),
      addNetworkingHandler() {},
      createFromParts(parts, id) {
        blobs.set(
          id,
          Buffer.concat(parts.map(({ type, data }) => (type === 'blob' ? bytesOf(data) : Buffer.from(data)))),
        )
      },
    },
    FileReaderModule: {
      readAsText: async (blob, encoding) => bytesOf(blob).toString(encoding),
      readAsDataURL: async (blob) => `data:application/octet-stream;base64,${bytesOf(blob).toString('base64')}`,
    },
  }
}

/**
 * Starts an app in a realm that has only the language's own globals and timers, so that every web class in it is
 * React Native's. `sent` lists what crossed the bridge, and `files` is the device's disk, by URI.
 */
export function launch(t, script, { expo = false } = {}) {
  const sent = []
  const files = {}
  const timers = []
  t.after(() => timers.forEach(clearTimeout))
  const modules = nativeModules({ sent, files, emit: (name, args) => global.app.emitter.emit(name, args) })
  const global = createContext({
    console,
    queueMicrotask,
    setImmediate,
    clearTimeout,
    setTimeout: (...args) => timers[timers.push(setTimeout(...args)) - 1],
    performance: { now: () => performance.now() },
    process: { env: {} },
    nativeModuleProxy: modules,
    ...(expo && { TextDecoder: Utf8OnlyDecoder }),
  })
  const evaluate = (code) => runInContext(code, global)
  evaluate('var global = globalThis, window = globalThis, self = globalThis')
  evaluate(script)
  return { ...global.app, global: evaluate('globalThis'), evaluate, sent, files }
}
