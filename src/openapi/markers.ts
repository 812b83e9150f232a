// With `--read-write-markers`, openapi-typescript wraps the type of each `readOnly` and `writeOnly` field.

type ReadOnly<Value = unknown> = { readonly $read: Value }
type WriteOnly<Value = unknown> = { readonly $write: Value }

/** A type fits this only if it has no marker at any depth. Such a type is left as it is, and so keeps its name. */
type Unmarked<Value> = Value extends object
  ? Value extends ReadOnly | WriteOnly
    ? never
    : Value extends readonly (infer Item)[]
      ? readonly Unmarked<Item>[]
      : { [Name in keyof Value]: Unmarked<Value[Name]> }
  : Value

/** `Name`, if that field has the marker. */
type Marked<Value, Name extends keyof Value, Marker> = [NonNullable<Value[Name]>] extends [never]
  ? never
  : NonNullable<Value[Name]> extends Marker
    ? Name
    : never

/** Leaves out the fields that have the marker `Dropped`, and unwraps the others. */
type Without<Value, Dropped> = Value extends ReadOnly<infer Inner> | WriteOnly<infer Inner>
  ? Without<Inner, Dropped>
  : Value extends readonly unknown[]
    ? { [Index in keyof Value]: Without<Value[Index], Dropped> }
    : Value extends Blob | Date
      ? Value
      : Value extends object
        ? { [Name in keyof Value as Exclude<Name, Marked<Value, Name, Dropped>>]: Without<Value[Name], Dropped> }
        : Value

/** A schema's type as a response has it. */
export type Received<Value> = [Value] extends [Unmarked<Value>] ? Value : Without<Value, WriteOnly>

/** A schema's type as a request has it. */
export type Sendable<Value> = [Value] extends [Unmarked<Value>] ? Value : Without<Value, ReadOnly>
