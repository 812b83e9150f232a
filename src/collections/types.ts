import type { EntryInfo, Client, Patch, PatchInfo, Target, TargetObject } from '../core'

/** A row's id. `1` and `'1'` are the same row. */
export type RowId = string | number | bigint

/** A target that says nothing of its data. */
type Untyped = string | ((entry: EntryInfo) => boolean)

/** A target whose data, before or after its schema, is `Data`. */
type Giving<Data> = TargetObject &
  (
    | { readonly '~data'?: { data: Data } }
    | { readonly '~endpoint': { data: Data } }
    | { readonly '~list': { data: Data } }
  )

/** The fields of `Data` that hold a `Value`, with dots for depth. */
type PathTo<Data, Value, Depth extends unknown[] = []> = Depth['length'] extends 4
  ? never
  : {
      [Name in keyof Data & string]-?: NonNullable<Data[Name]> extends Value
        ? Name
        : NonNullable<Data[Name]> extends readonly unknown[] | string | number | boolean
          ? never
          : `${Name}.${PathTo<NonNullable<Data[Name]>, Value, [...Depth, 0]>}`
    }[keyof Data & string]

/**
 * With a type argument given, the compiler infers no other, and so cannot compare any name with the target beside it.
 * It can for names that are listed: if the data has one of `Usual`, the option must name such a field, or a nested one.
 */
type Naming<Option extends string, Usual extends string, Value> =
  | { [Name in Usual]: { target: Giving<Record<Name, Value>> } & Record<Option, Name> }[Usual]
  | ({ target: Untyped | Giving<NoArray & { [Name in Usual]?: Unlike<Value> }> } & Record<Option, string>)
  | Record<Option, `${string}.${string}`>

type Unlike<Value> = Exclude<string | number | boolean | null, Value> | (Value extends number ? object : NoArray)
type NoArray = object & { length?: undefined }

type Bare<Row> = { target: Untyped | Giving<readonly Row[] | null>; rows?: undefined; total?: undefined }

type Wrapped<Row, Page> = unknown extends Page
  ? Naming<'rows', 'items' | 'rows' | 'data' | 'results' | 'records' | 'nodes', readonly Row[]> &
      ({ total?: undefined } | Naming<'total', 'total' | 'count' | 'totalCount', number>)
  : Page extends unknown
    ? { target: Untyped | Giving<Page>; rows: PathTo<Page, readonly Row[]>; total?: PathTo<Page, number> }
    : never

/** What a list says besides its target. */
interface ListFields<Row> {
  /** The entries of the list. Their data, or each of their pages, holds the rows. */
  target: Untyped | TargetObject
  /** The field that holds the rows, with dots for depth. Leave it out if the data is the array itself. */
  rows?: string
  /** The field that counts all the rows, with dots for depth. It follows those that join and leave. */
  total?: string
  /**
   * Whether a row belongs in an entry. The query's values are strings. Without it, a new row joins only the entries that
   * have no query beyond their endpoint's defaults, and an edit moves no row in or out.
   */
  has?: (row: Row, entry: Pick<PatchInfo, 'path' | 'query'>) => boolean
  /**
   * Where a row goes when it joins. A comparator also moves a row that is edited.
   * @default 'last'
   */
  order?: 'first' | 'last' | ((a: Row, b: Row) => number)
}

/** A list of a collection, described in full. */
export type ListOptions<Row, Page = unknown> = ListFields<Row> & (Bare<Row> | Wrapped<Row, Page>)

/** What `collection` takes. `Page` is the data of the lists that wrap their rows, for an exact check of `rows` and `total`. */
export interface CollectionOptions<Row, Page = unknown> {
  /** The lists that show such rows. A bare target is one whose data, or whose every page, is an array of them. */
  lists?: readonly (Bare<Row>['target'] | ListOptions<Row, Page>)[]
  /** The entries whose data is one row. */
  details?: Untyped | Giving<Row | null | undefined> | readonly (Untyped | Giving<Row | null | undefined>)[]
  /**
   * The field that holds a row's id, or a function that gives it.
   * @default 'id'
   */
  id?:
    | { [Name in keyof Row & string]-?: NonNullable<Row[Name]> extends RowId ? Name : never }[keyof Row & string]
    | ((row: Row) => RowId)
}

/** What the functions of `creates` and `updates` are told about the call. */
interface CallContext {
  /** Unique to the call. It is the temporary id of a new row. */
  requestId: string
  /** The client that the update runs on. */
  client: Client
}

/** Options for an endpoint, `useUpdate` or `client.run`. They can be spread among others. */
export interface RowUpdateOptions<Input> {
  /** Shows the change, and has the answer take its place. */
  optimistic: (patch: Patch, input: Input, context: CallContext) => void
  /** The collection's lists. */
  invalidates: Target
}

/** Some fields of a row. Besides the row's, it may have only those of the body. */
type Fields<Made, Row, Input> = Made & {
  [
    Name in Exclude<
      keyof Made,
      keyof Row | (Input extends { body?: infer Body } ? keyof NonNullable<Body> : keyof Input)
    >
  ]: never
}

/** Keeps one kind of row right in every list and detail that shows it. */
export interface Collection<Row> {
  /**
   * The options of an update that creates a row. `toRow` runs once for each call, and defaults to the body. A row without
   * an id gets the call's `requestId` until the server has answered.
   * @example
   * endpoint<Todo, { body: { title: string } }>('POST /todos', todos.creates(({ body }) => ({ ...body, completed: false })))
   */
  creates<Input, Made extends Partial<Row> = Partial<Row>>(
    toRow?: (input: Input, context: CallContext) => Fields<Made, Row, Input>,
  ): RowUpdateOptions<Input> & {
    /** Gives an outbox the real id. Override it if the answer is not the row itself. */
    idOf: (data: unknown) => RowId
  }
  /**
   * The options of an update that edits a row. `toChanges` runs once for each call, and defaults to the body. The row's id
   * is the param that is named as the id field, or else the only param.
   * @example
   * endpoint<Todo, { params: { id: number } }>('POST /todos/:id/finish', todos.updates(() => ({ completed: true })))
   */
  updates<Input, Made extends Partial<Row> = Partial<Row>>(
    toChanges?: (input: Input, context: CallContext) => Fields<Made, Row, Input>,
  ): RowUpdateOptions<Input>
  /**
   * The options of an update that deletes a row. Its id is found as for `updates`.
   * @example
   * endpoint<null, { params: { id: number } }>('DELETE /todos/:id', todos.removes())
   */
  removes(): RowUpdateOptions<unknown>
  /**
   * Adds or merges a row that the server has told of. It sends nothing. `client` defaults to `defaultClient`.
   * @example
   * socket.onmessage = (event) => todos.put(JSON.parse(event.data))
   */
  put(row: Row, client?: Client): void
  /**
   * Takes a row out of every list. It sends nothing. `client` defaults to `defaultClient`.
   * @example
   * todos.remove(7)
   */
  remove(id: RowId, client?: Client): void
  /**
   * A React key that stays the same when a temporary id is replaced, so that the row keeps its state and focus.
   * @example
   * const items = rows.map((todo) => <li key={todos.keyOf(todo)}>{todo.title}</li>)
   */
  keyOf(row: Row): string
  /**
   * Whether the row still has its temporary id.
   * @example
   * const saved = rows.filter((todo) => !todos.isNew(todo))
   */
  isNew(row: Row): boolean
}
