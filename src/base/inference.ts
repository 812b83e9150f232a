/** The type itself, at a place that must not decide it. `NoInfer` would stay around it, and mislead the compiler's messages. */
export type Settled<Type> = [Type][Type extends unknown ? 0 : never]

/**
 * The type of a callback, or of options that hold one, worked out only once `Known` is inferred. Without the wait, the compiler
 * reads the callback before it knows what is expected of it, and widens a returned `'done'` to `string`.
 */
export type Once<Known, Type> = [Known] extends [unknown] ? Type : never
