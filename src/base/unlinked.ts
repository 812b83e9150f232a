/**
 * Entries that were restored before their entities were defined, each with the id of its normalizer.
 * It lies here because neither the code that restores nor the code that links may import the other.
 */
export const unlinked = /*#__PURE__*/ new WeakMap<object, string>()
