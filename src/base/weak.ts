/** @external */
export interface Weak<Value> {
  deref(): Value | undefined
}

/** A `WeakRef`, or a strong stand-in where the runtime has none. */
export function weak<Value extends object>(value: Value): Weak<Value> {
  return typeof WeakRef === 'function' ? new WeakRef(value) : { deref: () => value }
}

/** Makes one value for each object, when it is first asked for. The value lives as long as the object does. */
export function perObject<Owner extends object, Value>(create: (owner: Owner) => Value): (owner: Owner) => Value {
  const values = new WeakMap<Owner, Value>()
  return (owner) => {
    if (!values.has(owner)) values.set(owner, create(owner))
    return values.get(owner)!
  }
}
