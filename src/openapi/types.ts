import type { Settled } from '../base/inference'
import type {
  AsNumber,
  Checking,
  Endpoint,
  EndpointOptions,
  ErrorStatus,
  Flat,
  InputDefaults,
  Naming,
  NoFields,
  ParamValue,
  PartOf,
  StatusClass,
  StatusError,
  StatuslessError,
  Supplied,
  UrlTypes,
} from '../extend/endpoint-types'
import type { Received, Sendable } from './markers'
import type { PathStyle, QueryStyle } from './styles'

// A document can have a thousand operations, so nothing here looks at any but the one that a call names. Only `Routes`
// does, when a route is unknown or an editor asks for suggestions.

type Method = 'get' | 'put' | 'post' | 'delete' | 'options' | 'head' | 'patch' | 'trace'

type RoutesTo<Item, Path extends string, Each = Method> = Each extends Method
  ? Item extends { [Key in Each]: object }
    ? `${Uppercase<Each>} ${Path}`
    : never
  : never

/** Every method and path that a document has, as in `'GET /pet/{petId}'`. */
export type Routes<Paths, Path = keyof Paths> = Path extends keyof Paths & string ? RoutesTo<Paths[Path], Path> : never

/** Written so that the compiler cannot work it out before it has a route in hand. */
type Suggestions<Paths, Route> = Route extends `${infer Text}`
  ? Routes<Paths, Text extends unknown ? keyof Paths : never>
  : never

/** The route if the document has it, else the nearest that it has, which the compiler then lists. */
type Known<Paths, Route> = Route extends `${string} ${infer Path extends keyof Paths & string}`
  ? Route extends RoutesTo<Paths[Path], Path>
    ? Route
    : RoutesTo<Paths[Path], Path>
  : string extends Route
    ? never
    : Suggestions<Paths, Route>

type Get<From, Key> = Key extends keyof From ? From[Key] : never

type OperationAt<Paths, Route> = Route extends `${infer Verb} ${infer Path}`
  ? Get<Get<Paths, Path>, Lowercase<Verb>>
  : never

type JsonType = `${string}${'/' | '+' | '-'}json${'' | `;${string}`}` | '*/*'

/** JSON where the document offers it, and else each of its media types. */
type Offered<Content> = [keyof Content & JsonType] extends [never] ? keyof Content : keyof Content & JsonType

type Sent<Content, Type extends keyof Content = Offered<Content>> = Type extends JsonType
  ? Sendable<Content[Type]>
  : Type extends `multipart/${string}`
    ? FormData
    : Type extends `application/x-www-form-urlencoded${string}`
      ? URLSearchParams
      : string | Blob | ArrayBuffer | ArrayBufferView

/** Text that is parsed if it is JSON, since the document is not there to say otherwise at run time. */
type TextOrJson = string | number | boolean | object | null

type Labelled<Essence extends string> = Essence | `${Essence};${string}`

type LinesType =
  Labelled<`${string}${`${'n' | 'l'}djson` | `jsonl${'' | 'ines'}` | `json-${'seq' | 'lines' | 'stream'}`}`>

/** What the HTTP layer makes of each media type of a success. */
type Read<Content, Type extends keyof Content = Offered<Content>> = Type extends JsonType
  ? Received<Content[Type]>
  : Type extends LinesType
    ? Content[Type] extends readonly unknown[]
      ? Received<Content[Type]>
      : Received<Content[Type]>[]
    : Type extends Labelled<`text/${'plain' | 'html' | '*'}` | `${string}${'java' | 'ecma'}script`>
      ? TextOrJson
      : Type extends `text/${string}` | Labelled<`${string}${'/xml' | '+xml' | 'urlencoded'}`>
        ? string
        : Type extends Labelled<`${string}/octet-stream`>
          ? Blob | object
          : Blob

/** The body of a failure is parsed if it is JSON, and is otherwise text, whatever its media type. */
type ReadFailure<Content, Type extends keyof Content = Offered<Content>> = Type extends JsonType
  ? Received<Content[Type]>
  : TextOrJson

/** What the option `type` makes of any body. */
interface Forced {
  text: string
  blob: Blob
  arrayBuffer: ArrayBuffer
}

/** `As` is the endpoint's `type`, or `'failure'`. */
type BodyOf<Response, Otherwise, As = 'failure'> = Response extends { content: infer Content }
  ? [keyof Content] extends [never]
    ? Otherwise
    : As extends keyof Forced
      ? Forced[As]
      : As extends 'failure'
        ? ReadFailure<Content>
        : As extends 'json'
          ? Received<Content[Offered<Content>]>
          : Read<Content>
  : Otherwise

type Successes<Responses, Key extends keyof Responses, As> = Key extends 204 | 205
  ? null
  : BodyOf<Responses[Key], null, As>

type SuccessKey<Key> = Key extends string | number ? (`${Key}` extends `2${string}` ? Key : never) : never

type DataOf<Responses, As> = [SuccessKey<keyof Responses>] extends [never]
  ? Responses extends { default: infer Response }
    ? BodyOf<Response, unknown, As>
    : unknown
  : Successes<Responses, SuccessKey<keyof Responses> & keyof Responses, As>

type Covered<Key> = Key extends `${infer First extends 3 | 4 | 5}${'XX' | 'xx'}`
  ? StatusClass<First>
  : AsNumber<Key> & ErrorStatus

/** A status that is listed wins over its range. */
type Listed<Responses, Key extends keyof Responses> = Key extends `${3 | 4 | 5}${'XX' | 'xx'}`
  ? StatusError<Exclude<Covered<Key>, AsNumber<keyof Responses>> & number, BodyOf<Responses[Key], unknown>>
  : AsNumber<Key> extends ErrorStatus
    ? StatusError<AsNumber<Key> & number, BodyOf<Responses[Key], unknown>>
    : never

type FailureOf<Responses> =
  | Listed<Responses, keyof Responses>
  | StatusError<
      Exclude<ErrorStatus, Covered<keyof Responses>>,
      Responses extends { default: infer Response } ? BodyOf<Response, unknown> : unknown
    >
  | StatuslessError

type Placeholders<Route> = Route extends `${string}{${infer Name}}${infer Rest}` ? Name | Placeholders<Rest> : never

/** The path decides which params there are, since a document may forget to declare one. */
type ParamsPart<Declared, Name extends string> = [Name] extends [never]
  ? { params?: undefined }
  : { params: { [Each in Name]: [Declared] extends [never] ? ParamValue : PartOf<Declared, Each, ParamValue> } }

type QueryPart<Query> = [Query] extends [never]
  ? unknown
  : NoFields extends Query
    ? { query?: Query }
    : { query: Query }

type HeadersPart<Declared> = [Declared] extends [never] ? unknown : { headers?: Partial<Declared> }

type BodyPart<Operation> = Operation extends { requestBody: { content: infer Content } }
  ? { body: Sent<Content> }
  : PartOf<Operation, 'requestBody', never> extends infer Body
    ? [Body] extends [never]
      ? unknown
      : { body?: Sent<Get<Body, 'content'>> }
    : never

type InputOf<Operation, Route, Parameters = Sendable<Get<Operation, 'parameters'>>> = Flat<
  ParamsPart<PartOf<Parameters, 'path', never>, Placeholders<Route>> &
    QueryPart<PartOf<Parameters, 'query', never>> &
    HeadersPart<PartOf<Parameters, 'header', never>> &
    BodyPart<Operation>
>

type InputAt<Paths, Route> = InputOf<OperationAt<Paths, Route>, Route>
type ResponsesAt<Paths, Route> = Get<OperationAt<Paths, Route>, 'responses'>
type DataAt<Paths, Route, As> = Route extends `HEAD ${string}` ? null : DataOf<ResponsesAt<Paths, Route>, As>
type FailureAt<Paths, Route> = FailureOf<ResponsesAt<Paths, Route>>

/** The options of an operation: those of `endpoint`, and how its path and query are written. */
export interface OperationOptions<Data, Input, Failure extends Error, Stored>
  extends EndpointOptions<UrlTypes<Data, Input, Failure, Stored>>, Omit<InputDefaults<Input>, 'method'> {
  /**
   * How to write each param in the path.
   * @default { style: 'simple', explode: false }
   */
  pathStyles?: { [Name in keyof PartOf<Input, 'params', NoFields>]?: PathStyle }
  /**
   * How to write each name in the query.
   * @default { style: 'form', explode: true }
   */
  queryStyles?: { [Name in keyof PartOf<Input, 'query', NoFields>]?: QueryStyle }
}

type ResponseType = keyof Forced | 'json' | undefined

/** Type arguments that are written out hide the `type` option, and then the data is as without it. */
type StoredAt<Paths, Route extends string, As> = DataAt<Paths, Route, undefined extends As ? undefined : As>

/** What a schema or a type argument says, or else what the document does. */
type GivenOr<Data, Stored> = [Data] extends [never] ? Stored : Data

/** What `openapi` returns: `endpoint`, for the operations of one document. */
export interface DefineOperation<Paths> {
  <
    Route extends string,
    Data = never,
    Param extends keyof PartOf<InputAt<Paths, Route>, 'params', NoFields> = never,
    Filter extends keyof PartOf<InputAt<Paths, Route>, 'query', NoFields> = never,
    As extends ResponseType = ResponseType,
  >(
    route: Known<Paths, Route>,
    options?: OperationOptions<
      Settled<GivenOr<Data, StoredAt<Paths, Route, As>>>,
      Settled<InputAt<Paths, Route>>,
      Settled<FailureAt<Paths, Route>>,
      Settled<StoredAt<Paths, Route, As>>
    > &
      Checking<unknown, Data> &
      Naming<'params', Param> &
      Naming<'query', Filter> & { type?: As },
  ): Endpoint<
    UrlTypes<
      Settled<GivenOr<Data, StoredAt<Paths, Route, As>>>,
      Settled<Supplied<Supplied<InputAt<Paths, Route>, 'params', Param>, 'query', Filter>>,
      Settled<FailureAt<Paths, Route>>,
      Settled<StoredAt<Paths, Route, As>>
    >
  >
}
