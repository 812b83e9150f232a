// With `--read-write-markers`, openapi-typescript wraps the type of each `readOnly` and `writeOnly` field.

type ReadOnly<Value = unknown> = { readonly $read: Value }
type WriteOnly<Value = unknown> = { readonly $write: Value }

type Shallower = [never, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]

/** Looks twelve levels deep, since a schema may hold itself. A type with no marker is left as it is, and keeps its name. */
type HasMarker<Value, Depth extends number = 12> = unknown extends Value
  ? false
  : Value extends object
    ? Value extends ReadOnly | WriteOnly
      ? true
      : Depth extends 0
        ? false
        : Value extends readonly (infer Item)[]
          ? HasMarker<Item, Shallower[Depth]>
          : { [Name in keyof Value]: HasMarker<Value[Name], Shallower[Depth]> } extends {
                [Name in keyof Value]?: false
              }
            ? false
            : true
    : false

/** `Name`, if that field has the marker. */
type Marked<Value, Name extends keyof Value, Marker> = [NonNullable<Value[Name]>] extends [never]
  ? never
  : unknown extends Value[Name]
    ? never
    : NonNullable<Value[Name]> extends Marker
      ? Name
      : never

/** Leaves out the fields that have the marker `Dropped`, and unwraps the others. */
type Without<Value, Dropped> = unknown extends Value
  ? Value
  : Value extends ReadOnly<infer Inner> | WriteOnly<infer Inner>
    ? Without<Inner, Dropped>
    : Value extends readonly unknown[]
      ? { [Index in keyof Value]: Without<Value[Index], Dropped> }
      : Value extends Blob | Date
        ? Value
        : Value extends object
          ? { [Name in keyof Value as Exclude<Name, Marked<Value, Name, Dropped>>]: Without<Value[Name], Dropped> }
          : Value

/** A schema's type as a response has it. */
export type Received<Value> = true extends HasMarker<Value> ? Without<Value, WriteOnly> : Value

/** A schema's type as a request has it. */
export type Sendable<Value> = true extends HasMarker<Value> ? Without<Value, ReadOnly> : Value
