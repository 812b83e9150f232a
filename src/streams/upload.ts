// Sends a request with XMLHttpRequest, the only way to follow an upload in every browser and on HTTP/1.1.

/** What `fetch` is called with. */
export type FetchArguments = [input: string | Request, init: RequestInit]

type Head = Pick<Response, 'status' | 'statusText' | 'headers'>

/** The settings that XMLHttpRequest can honour, each with the values that it can. */
const HONOURED: Record<string, RegExp> = {
  credentials: /^(same-origin|include)$/,
  redirect: /^follow$/,
  mode: /^cors$/,
  keepalive: /^false$/,
  integrity: /^$/,
  referrer: /^about:client$/,
  referrerPolicy: /^$/,
}

/** Whether XMLHttpRequest would send the same as `fetch`. */
export function canUpload(...[input, init]: FetchArguments): boolean {
  // A simulated page has one too, which would get past a test's stand-in for `fetch`.
  if (!globalThis.XMLHttpRequest || /jsdom|HappyDOM/.test(globalThis.navigator?.userAgent)) return false
  return Object.entries(HONOURED).every(([name, allowed]) => {
    const value = init[name as 'mode'] ?? (input as Request)[name as 'mode']
    return value === undefined || allowed.test(value)
  })
}

export function hasBody(status: number): boolean {
  return ![204, 205, 304].includes(status)
}

function headOf(xhr: XMLHttpRequest): Head {
  const headers = new Headers()
  for (const [, name, value] of xhr.getAllResponseHeaders().matchAll(/([^:\r\n]+): ?(.*)/g)) headers.append(name, value)
  return { status: xhr.status, statusText: xhr.statusText, headers }
}

function responseOf(xhr: XMLHttpRequest, body: BodyInit): Response {
  const response = new Response(hasBody(xhr.status) ? body : null, headOf(xhr))
  return Object.defineProperty(response, 'url', { value: xhr.responseURL })
}

/** Is told how far one request has come. It takes the total of the download from the headers. */
export interface Meter {
  up(loaded: number, total: number | undefined): void
  answered(head: Head): void
  down(loaded: number, isLast: boolean): void
}

/**
 * What a middleware passed on is known only as bytes, which match the boundary in its header. WebKit cannot read those
 * of a form with a file, though its `fetch` can send them.
 */
export function bytesOf(request: Request): Promise<Blob | undefined> {
  return request
    .clone()
    .blob()
    .catch(() => undefined)
}

/** As `fetch`. The response comes whole, unless `isStream` asks for its text as it arrives. */
export async function upload(
  [input, init]: FetchArguments,
  body: BodyInit | null,
  isStream: boolean | undefined,
  meter: Meter,
): Promise<Response> {
  const isUrl = typeof input === 'string'
  const { method, headers, credentials } = isUrl ? init : input
  const signal = init.signal!
  if (signal.aborted) throw signal.reason

  return new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest()
    const asText = isStream && !!globalThis.ReadableStream
    let controller: ReadableStreamDefaultController | undefined
    let read = 0
    const onData = ({ loaded, type }: ProgressEvent): void => {
      const isLast = type === 'load'
      // Firefox counts the compressed bytes, so the body has the last word.
      meter.down((xhr.response as Blob | null)?.size ?? loaded, isLast)
      if (!controller) return isLast ? resolve(responseOf(xhr, xhr.response as Blob)) : undefined
      const text = xhr.responseText
      controller.enqueue(new TextEncoder().encode(text.slice(read)))
      read = text.length
      if (isLast) controller.close()
    }
    const fail = (): void => {
      const error: unknown = signal.reason ?? new TypeError('Network request failed')
      controller?.error(error)
      reject(error)
    }

    xhr.open(method!, isUrl ? input : input.url)
    xhr.withCredentials = credentials === 'include'
    xhr.responseType = asText ? 'text' : 'blob'
    ;(headers as Headers).forEach((value, name) => xhr.setRequestHeader(name, value))
    // Browsers end an upload that has failed with an event that knows no total.
    xhr.upload.onprogress = xhr.upload.onload = ({ loaded, total }) => total && meter.up(loaded, total)
    xhr.onreadystatechange = () => {
      if (xhr.readyState !== xhr.HEADERS_RECEIVED) return
      meter.answered(headOf(xhr))
      if (!asText) return
      const cancel = (): void => xhr.abort()
      resolve(responseOf(xhr, new ReadableStream({ start: (given) => (controller = given), cancel })))
    }
    xhr.onprogress = xhr.onload = onData
    xhr.onerror = xhr.onabort = fail
    signal.addEventListener('abort', () => xhr.abort())
    xhr.send(body as XMLHttpRequestBodyInit)
  })
}
