/** A failure that carries no response. `status` and `data` are declared so that they can be read on any error. */
class PlainError extends Error {
  /** Only an `HttpError` has a status. It is declared here so that it can be read on any error. */
  declare readonly status?: undefined
  /** Only an `HttpError` or a `RejectedError` has data. It is declared here so that it can be read on any error. */
  declare readonly data?: undefined
}

/** The server answered with a status outside 200–299. */
export class HttpError<Body = unknown> extends Error {
  /** Tells this error from the others. */
  override readonly name = 'HttpError'
  /** The response's status code. */
  readonly status: number
  /** The response's headers. */
  readonly headers: Headers
  /** The parsed body: its text if it is not JSON, `undefined` if it could not be read. */
  readonly data: Body

  constructor(message: string, response: { status: number; headers: Headers; data: Body }) {
    super(message)
    this.status = response.status
    this.headers = response.headers
    this.data = response.data
  }
}

/** No answer came, or the connection broke before the body was whole. `cause` holds what `fetch` threw. */
export class NetworkError extends PlainError {
  /** Tells this error from the others. */
  override readonly name = 'NetworkError'
}

/** One attempt, body included, took longer than `timeout`. */
export class TimeoutError extends PlainError {
  /** Tells this error from the others. */
  override readonly name = 'TimeoutError'
}

/** A successful response had a body that is not the data it should be, or is larger than `maxBytes`. */
export class ParseError extends PlainError {
  /** Tells this error from the others. */
  override readonly name = 'ParseError'
}

/** The work was aborted, or `reset` ended it. */
export class AbortError extends PlainError {
  /** Tells this error from the others. */
  override readonly name = 'AbortError'
}

/** The calling code made a mistake. The message says which. */
export class UsageError extends PlainError {
  /** Tells this error from the others. */
  override readonly name = 'UsageError'
}

/** One complaint of a schema, as Standard Schema defines it. */
export interface ValidationIssue {
  /** What is wrong with the value. */
  readonly message: string
  /** Where in the data the value is. */
  readonly path?: ReadonlyArray<PropertyKey | { readonly key: PropertyKey }> | undefined
}

/** The data does not pass `schema`. */
export class ValidationError extends PlainError {
  /** Tells this error from the others. */
  override readonly name = 'ValidationError'
  /** Everything that the schema found wrong. */
  readonly issues: readonly ValidationIssue[]

  constructor(message: string, details: { issues: readonly ValidationIssue[] }) {
    super(message)
    this.issues = details.issues
  }
}

/** A task ended with `rejectWithValue`. */
export class RejectedError<Value = unknown> extends Error {
  /** Tells this error from the others. */
  override readonly name = 'RejectedError'
  /** A rejected task has no status. */
  declare readonly status?: undefined
  /** The value given to `rejectWithValue`. */
  readonly data: Value

  constructor(message: string, details: { data: Value }) {
    super(message)
    this.data = details.data
  }
}

/** Every way in which a URL can fail. Tell them apart by `name`. */
export type FetchError<Body = unknown> =
  HttpError<Body> | NetworkError | TimeoutError | ParseError | ValidationError | AbortError | UsageError

/**
 * Whatever a task threw, as an `Error`. Its `name` can be any string at run time, such as `'AxiosError'`.
 * The type lists the built-in ones, so that a check for `'RejectedError'` narrows.
 */
export interface ThrownError extends Error {
  /** The name of what was thrown. */
  name: 'Error' | 'TypeError' | 'RangeError' | 'SyntaxError' | 'ReferenceError'
  /** Declared so that it can be read on any error. */
  readonly status?: undefined
  /** Declared so that it can be read on any error. */
  readonly data?: undefined
}

/** Every way in which a task can fail. */
export type TaskError<Rejected = unknown> = RejectedError<Rejected> | FetchError | ThrownError

/** What a thrown value has to say, whatever it is. */
export function messageOf(thrown: unknown): string {
  if (Object(thrown) !== thrown) return String(thrown)
  const { message } = thrown as Error
  return typeof message === 'string' ? message : 'an object with no message'
}

/**
 * Next steers a render by throwing errors with a `digest` such as `NEXT_REDIRECT`, and must get them back as they are.
 * A digest that is a number only identifies an ordinary failure on the server.
 */
export function isControlFlow(thrown: unknown): boolean {
  const digest = (thrown as { digest?: unknown } | undefined)?.digest
  return typeof digest === 'string' && /^\D/.test(digest)
}

/** Blames the calling code for something that it threw or passed. A `UsageError` already says enough. */
export function blame(context: string, cause: unknown): UsageError {
  return cause instanceof UsageError ? cause : new UsageError(`${context}: ${messageOf(cause)}`, { cause })
}

export function abortError(label: string, reason?: string): AbortError {
  return new AbortError(`${label} was aborted${reason === undefined ? '.' : `: ${reason}`}`)
}

/** Calls the app's code. What it throws or rejects with is reported, and the caller carries on. */
export function safely<Result>(callback: () => Result): Result | undefined {
  try {
    const result = callback()
    if (result instanceof Promise) result.catch(console.error)
    return result
  } catch (error) {
    console.error(error)
  }
}

/** Waits for a promise that `safely` gave, and so has reported if it rejects. */
export function whenSettled(promise: PromiseLike<unknown>): Promise<unknown> {
  return Promise.resolve(promise).catch(() => {})
}
