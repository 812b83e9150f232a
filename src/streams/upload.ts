// Sends a request with XMLHttpRequest, the only way to follow an upload in every browser and on HTTP/1.1.

/** What `fetch` is called with. */
export type FetchArguments = [input: string | Request, init: RequestInit]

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

function responseOf(xhr: XMLHttpRequest, body: BodyInit): Response {
  const { status, statusText } = xhr
  const headers = new Headers()
  for (const [, name, value] of xhr.getAllResponseHeaders().matchAll(/([^:\r\n]+): ?(.*)/g)) headers.append(name, value)
  const response = new Response([204, 205, 304].includes(status) ? null : body, { status, statusText, headers })
  return Object.defineProperty(response, 'url', { value: xhr.responseURL })
}

/** Is told how far a body has come. The download is only begun and counted, since its total is in the headers. */
export interface UploadListener {
  up(loaded: number, total: number | undefined): void
  answered(header: (name: string) => string | null): void
  down(loaded: number, isLast: boolean): void
}

/** As `fetch`. The response comes whole, unless `isStream` asks for its text as it arrives. */
export async function upload(
  [input, init]: FetchArguments,
  isStream: boolean | undefined,
  confirm: () => void,
  listener: UploadListener,
): Promise<Response> {
  const isUrl = typeof input === 'string'
  const { method, headers, credentials } = isUrl ? init : input
  // What a middleware passed on is known only as bytes, which match the boundary in its header.
  const body = isUrl ? init.body : await input.blob()
  const signal = init.signal!
  confirm()
  if (signal.aborted) throw signal.reason

  return new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest()
    const asText = isStream && !!globalThis.ReadableStream
    let controller: ReadableStreamDefaultController | undefined
    let read = 0
    const onData = ({ loaded, type }: ProgressEvent): void => {
      const isLast = type === 'load'
      listener.down(loaded, isLast)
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
    xhr.upload.onprogress = xhr.upload.onload = ({ loaded, total }) => total && listener.up(loaded, total)
    xhr.onreadystatechange = () => {
      if (xhr.readyState !== xhr.HEADERS_RECEIVED) return
      listener.answered((name) => xhr.getResponseHeader(name))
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
