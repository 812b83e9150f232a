import type { FetchError, HttpError } from '../base/errors'

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9

/** `422` for `422` and for `'422'`. */
export type AsNumber<Key> = Key extends `${infer Value extends number}` ? Value : Key

/** The hundred statuses that start with a digit. */
export type StatusClass<First extends Digit> = AsNumber<`${First}${Digit}${Digit}`>

/** Every status that makes an `HttpError`: 300 to 599. */
export type ErrorStatus = StatusClass<3 | 4 | 5>

/** An `HttpError` whose status tells what its body is. */
export interface StatusError<Status extends number, Body = unknown> extends HttpError<Body> {
  /** The response's status code. Checking it narrows `data`. */
  readonly status: Status
}

/** The ways in which a URL can fail with no error status. */
export type StatuslessError = Exclude<FetchError, HttpError>

/** What an endpoint's `Errors` must be: a map from statuses to bodies. */
export type ErrorBodies<Errors> = object & {
  [Key in keyof Errors]: AsNumber<Key> extends ErrorStatus ? unknown : 'The key must be a status from 300 to 599'
}

type ListedError<Errors, Key extends keyof Errors> = Key extends unknown
  ? StatusError<Extract<AsNumber<Key>, number>, Required<Errors>[Key]>
  : never

/** Every way in which an endpoint can fail. A check of `status` narrows `data` to the body that `Errors` gives it. */
export type EndpointError<Errors> = [keyof Errors] extends [never]
  ? FetchError
  : ListedError<Errors, keyof Errors> | StatusError<Exclude<ErrorStatus, AsNumber<keyof Errors>>> | StatuslessError
