import type { HeadersInput, RequestFields } from '../http/options'

/** What an endpoint's `Input` may name. */
export interface EndpointInput {
  /** The values for the placeholders in the path. */
  params?: object
  /** The query string. */
  query?: object
  /** The request body. */
  body?: unknown
  /** The call's own headers. */
  headers?: object
}

/** What fills a segment of a path. */
export type ParamValue =
  | string
  | number
  | bigint
  | boolean
  | {
      /** Gives the value to write, as that of a `Date` does. */
      toJSON(): unknown
    }

/** What any call may give beside its `Input`. */
export type CallExtras = Pick<RequestFields, 'headers' | 'context' | 'progress'>

type Letters<Text, Found = never> = Text extends `${infer First}${infer Rest}` ? Letters<Rest, Found | First> : Found
type NameStart = Letters<'_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'>
type NamePart = NameStart | Letters<'0123456789'>

type LeadingName<Text, Name extends string = ''> = Text extends `${infer First}${infer Rest}`
  ? First extends (Name extends '' ? NameStart : NamePart)
    ? LeadingName<Rest, `${Name}${First}`>
    : Name
  : Name

/** As at run time, only a colon that starts a segment counts, and the name ends with its word. */
type ParamNames<Path> = Path extends `${string}/:${infer Rest}`
  ? Exclude<LeadingName<Rest>, ''> | ParamNames<Rest>
  : never

type PathIn<Url extends string> = Url extends `${infer Path}?${string}`
  ? Path
  : Url extends `${infer Path}#${string}`
    ? Path
    : Url

type WithParams<Name extends string> = [Name] extends [never]
  ? { params?: undefined; query?: object; body?: unknown }
  : { params: { [Each in Name]: ParamValue }; query?: object; body?: unknown }

/** The `Input` that a path implies. One that the compiler cannot see accepts any params. */
export type PathInput<Url extends string> = string extends Url
  ? Pick<RequestFields, 'params' | 'query' | 'body'>
  : WithParams<ParamNames<PathIn<Url extends `${infer Method} :${infer Rest}` ? `${Method} /:${Rest}` : `/${Url}`>>>

/** One object type for an intersection, which reads better in a hover or a message. */
export type Flat<Fields> = { [Name in keyof Fields]: Fields[Name] } & {}

/** An object with no fields, as the input of an endpoint that needs none. */
export type NoFields = Record<never, never>

/** The type of one part of an input, such as its `params`. */
export type PartOf<Input, Part, Otherwise> = Input extends unknown
  ? Part extends keyof Input
    ? Exclude<Input[Part], undefined>
    : Otherwise
  : never

type Relaxed<Fields, Name> = Flat<Omit<Fields, Name & string> & Partial<Pick<Fields, Name & keyof Fields>>>

/** An input that no longer needs the names that are already given for one of its parts. */
export type Supplied<Input, Part extends string, Name> = [Name] extends [never]
  ? Input
  : Input extends { [Key in Part]: infer Fields }
    ? Flat<
        Omit<Input, Part> &
          (NoFields extends Relaxed<Fields, Name>
            ? { [Key in Part]?: Relaxed<Fields, Name> }
            : { [Key in Part]: Relaxed<Fields, Name> })
      >
    : Input

/** Headers that an `Input` names keep their types, and others may join them. */
type HeadersOf<Input> = 'headers' extends keyof Input
  ? Partial<PartOf<Input, 'headers', never>> & Record<string, unknown>
  : HeadersInput

/** What a call of an endpoint on a URL takes. An `Input` that names no `params` accepts any. */
export type CallInput<Input> = Input extends unknown
  ? Flat<
      Input &
        ('params' extends keyof Input ? unknown : { params?: object }) &
        ('headers' extends keyof Input
          ? Omit<CallExtras, 'headers'> & { headers?: Record<string, unknown> }
          : CallExtras)
    >
  : never

/** Any part of an `Input`, as a hook, a client method or `refetch` gives it. */
export interface InputOverrides<Input> extends Omit<RequestFields, keyof EndpointInput> {
  /** Fills the placeholders in the path. They are merged by name with the params given elsewhere. */
  params?: Partial<PartOf<Input, 'params', object>>
  /** Replaces the `query` of the endpoint's call whole. The endpoint's own defaults stay. */
  query?: PartOf<Input, 'query', undefined>
  /** The request body. It replaces one that is given elsewhere. */
  body?: PartOf<Input, 'body', undefined>
  /** Headers for the request. They win over the client's. */
  headers?: HeadersOf<Input>
}

/** The defaults of an endpoint's request. */
export interface InputDefaults<Input> extends Omit<InputOverrides<Input>, 'query'> {
  /** Merged by name under the query of each call. */
  query?: Partial<PartOf<Input, 'query', undefined>>
}

/** The parameters of a function whose input may be left out if nothing in it is required. */
export type InputArgs<Input> = NoFields extends Input ? [input?: Input] : [input: Input]

/** Infers the names that options give for one part of an input. Their values are checked elsewhere. */
export type Naming<Part extends string, Given extends PropertyKey> = { [Key in Part]?: { [Name in Given]?: unknown } }

/** A source that skips: nothing is requested. */
export type Skip = null | undefined | false | 0 | ''
