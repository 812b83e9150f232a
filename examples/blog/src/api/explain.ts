import { HttpError, NetworkError, TimeoutError } from 'fetchwell'

/** A sentence for the user about any error. A proxy may answer in the API's place, so the body is checked. */
export function explain(error: unknown): string {
  if (error instanceof NetworkError || error instanceof TimeoutError) return 'The server cannot be reached.'
  const body = error instanceof HttpError && error.data
  return body && typeof body === 'object' && 'message' in body ? String(body.message) : 'Something went wrong.'
}
