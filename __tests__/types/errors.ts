import { isAxiosError } from 'axios'
import {
  type AbortError,
  type FetchError,
  HttpError,
  NetworkError,
  type ParseError,
  RejectedError,
  type TaskError,
  type TimeoutError,
  type UsageError,
  type ValidationError,
  type ValidationIssue,
} from 'fetchwell/core'
import { type FieldErrors, typeOf } from './support'

export function readableOnEveryMember(error: FetchError<FieldErrors>, ofTask: TaskError): Error[] {
  typeOf(error.status).is<number | undefined>()
  typeOf(error.data).is<FieldErrors | undefined>()
  typeOf(ofTask.status).is<number | undefined>()
  // @ts-expect-error only an HttpError has headers
  void error.headers
  return [error, ofTask]
}

export function toldApartByName(error: FetchError) {
  switch (error.name) {
    case 'HttpError':
      typeOf(error.status).is<number>()
      typeOf(error.headers).is<Headers>()
      return typeOf(error.data).is<unknown>()
    case 'ValidationError':
      typeOf(error.issues).is<readonly ValidationIssue[]>()
      return typeOf(error).is<ValidationError>()
    case 'NetworkError':
      return typeOf(error).is<NetworkError>()
    case 'TimeoutError':
      return typeOf(error).is<TimeoutError>()
    case 'ParseError':
      return typeOf(error).is<ParseError>()
    case 'AbortError':
      return typeOf(error).is<AbortError>()
    default:
      return typeOf(error).is<UsageError>()
  }
}

export function toldApartByClassOrStatus(error: FetchError<FieldErrors>) {
  if (error instanceof HttpError) typeOf(error.data).is<FieldErrors>()
  if (error instanceof NetworkError) typeOf(error).is<NetworkError>()
  if (error.status === 422) typeOf(error.data).is<FieldErrors>()
  // @ts-expect-error a URL is never rejected with a value
  return error.name === 'RejectedError'
}

export function whatATaskFailsWith(error: TaskError<FieldErrors>) {
  if (error.name === 'RejectedError') typeOf(error.data).is<FieldErrors>()
  if (error instanceof RejectedError) typeOf(error.data).is<FieldErrors>()
  if (isAxiosError<FieldErrors>(error)) typeOf(error.response?.data).is<FieldErrors | undefined>()
}
