// A tracker brings its own transport, so that an app without one ships none of this.

import { safely, UsageError } from '../base/errors'
import type { Tracking } from '../extend/http'
import type { Progress, ProgressState } from './types'
import { bytesOf, canUpload, hasBody, type Meter, upload } from './upload'

export const NOT_BEGUN: ProgressState = { direction: 'up', loaded: 0, total: undefined, fraction: undefined }

/** Reports one `fetch`. */
function createMeter(report: (state: ProgressState) => void): Meter {
  let length: number | undefined
  const move = (direction: ProgressState['direction'], loaded: number, total?: number): void =>
    report({ direction, loaded, total, fraction: total === undefined ? total : total ? loaded / total : 1 })
  return {
    up: (loaded, total) => move('up', loaded, total),
    answered({ status, headers }) {
      const declared = hasBody(status) ? (headers.get('content-length') ?? '') : '0'
      // The length is that of the compressed body, and the bytes are counted as they come out.
      length =
        /^\d+$/.test(declared) && /^(identity)?$/i.test(headers.get('content-encoding') ?? '') ? +declared : undefined
      move('down', 0, length)
    },
    down(loaded, isLast) {
      // Another origin may hide that it compresses.
      if (loaded > length! || (isLast && loaded < length!)) length = undefined
      move('down', loaded, length)
    },
  }
}

/** The same response, with its body counted as it is read. */
function counted(response: Response, meter: Meter): Response {
  const { body, status, url, redirected, type } = response
  meter.answered(response)
  const reader = hasBody(status) && globalThis.ReadableStream && body?.getReader?.()
  if (!reader) return response
  let loaded = 0
  const counting = new ReadableStream({
    async pull(controller) {
      const { done, value } = await reader.read()
      meter.down((loaded += value?.length ?? 0), done)
      if (done) controller.close()
      else controller.enqueue(value)
    },
    cancel: (reason) => reader.cancel(reason),
  })
  const copy = new Response(counting, response)
  for (const [name, value] of Object.entries({ url, redirected, type })) Object.defineProperty(copy, name, { value })
  return copy
}

/** What makes a state a tracker. `onMove` gets each new state of the latest attempt. */
export function createTracking(onMove: (state: ProgressState) => void): Tracking {
  let latest: object | undefined
  let last: ProgressState | undefined
  return {
    wrapFetch: (fetch, config, request, confirm) => async (input, init) => {
      const attempt = (latest = {})
      const report = (state: ProgressState): void => {
        const isSame = state.loaded === last?.loaded && state.direction === last.direction && state.total === last.total
        if (latest === attempt && !init.signal?.aborted && !isSame) onMove((last = state))
      }
      const meter = createMeter(report)
      const { payload } = request
      last = undefined
      report({ ...NOT_BEGUN, direction: payload ? 'up' : 'down' })
      if (payload && payload.format !== 'stream' && !config.fetch && canUpload(input, init)) {
        // A body that is at hand leaves in this tick, as it would without a tracker.
        const body = typeof input === 'string' ? init.body : await bytesOf(input)
        confirm()
        if (body !== undefined) return upload([input, init], body, request.isStream, meter)
      }
      return counted(await fetch(input, init), meter)
    },
  }
}

/** An instance, and not a plain object, so that it stays itself when a call's input is copied. */
export function trackerOf(tracking: Tracking, state: ProgressState): Progress {
  return Object.assign(Object.create(tracking) as Progress, state)
}

/**
 * Makes a tracker for the request option `progress`, without React. Its fields follow the request, and `listener` gets
 * each new state.
 * @example await request('POST /files', { body: file, progress: createProgress(({ fraction }) => draw(fraction)) })
 */
export function createProgress(listener?: (state: ProgressState) => unknown): Progress {
  if (listener !== undefined && typeof listener !== 'function') throw new UsageError('createProgress needs a function.')
  const tracking = createTracking((state) => {
    Object.assign(tracker, state)
    safely(() => listener?.(state))
  })
  const tracker = trackerOf(tracking, NOT_BEGUN)
  return tracker
}
