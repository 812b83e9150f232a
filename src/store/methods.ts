// A method has to be wrapped to work detached, and any other function has to keep its identity.
// Only its source tells them apart.

import { batch } from './node'

export type Method = (...args: unknown[]) => unknown

/** What each wrapper stands for, and the name that it was found under. */
const wrapped = /*#__PURE__*/ new WeakMap<object, { method: Method; name: PropertyKey }>()
const verdicts = /*#__PURE__*/ new WeakMap<Method, boolean | undefined>()

/** A comment, a string, a regular expression with the sign before it, or any one other character. */
const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|(?:[(,=:[!&|?;>]|\breturn)\s*\/(?![/*])(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\/|[^]/y
/** The text of a template, up to its end or its next expression. */
const TEMPLATE_TEXT = /(?:\\[^]|[^\\])*?(?:`|\$\{|$)/y
/** In development, JSX compiles to calls that pass `this` along for React's warnings. */
const JSX_SELF = /__self:\s*this|columnNumber:\s*\d+\s*\},\s*this/g

/** A function's source without its comments and its text. */
function codeOf(source: string): string {
  const open: string[] = []
  let code = ''
  let position = 0
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = position
    const text = pattern.exec(source)?.[0] ?? ''
    position += text.length
    return text
  }
  while (position < source.length) {
    const token = take(TOKEN)
    // Of a longer token only a leading bracket matters.
    code += token.length === 1 ? token : token[0] === '(' ? '(' : ' '
    if (token === '{') open.push(token)
    const isInTemplate = token === '`' || (token === '}' && open.pop() === '`')
    if (isInTemplate && take(TEMPLATE_TEXT).endsWith('{')) open.push('`')
  }
  return code
}

function isArrow(code: string): boolean {
  let outside = code
  // Without what is in brackets, only a name can stand before an arrow function's arrow.
  for (let last; outside !== last;) outside = (last = outside).replace(/\([^()]*\)/g, ' ')
  return /^[\w$\s]*=>/.test(outside)
}

/** Whether a function uses the object that it is called on. `undefined` where the engine keeps no source, as Hermes. */
function usesThis(candidate: Method): boolean | undefined {
  const source = Function.prototype.toString.call(candidate)
  // A class, whether or not it was compiled to a function.
  const { prototype } = candidate as { prototype?: { isReactComponent?: unknown } }
  if (prototype?.isReactComponent || Object.getOwnPropertyNames(prototype ?? {}).length > 1) return false
  if (/\{\s*\[bytecode\]\s*\}$/.test(source)) return /^[A-Z]/.test(candidate.name) ? false : undefined
  if (!source.includes('this') || /^class\b\s*[^\s(]/.test(source)) return false
  const code = codeOf(source).replace(JSX_SELF, '')
  return /(?:[^\w$.]|\.\.\.)this(?![\w$])/.test(code) && !isArrow(code)
}

/** Its changes are told together. */
function wrap(method: Method, owner: object, name: PropertyKey): Method {
  const wrapper = new Proxy(method, { apply: (_, __, args: unknown[]) => batch(() => method.apply(owner, args)) })
  wrapped.set(wrapper, { method, name })
  return wrapper
}

/** The function that a store's method was made from. Any other value is returned as it is. */
export function unwrap(value: unknown): unknown {
  return wrapped.get(value as object)?.method ?? value
}

/**
 * A method that was copied under its own name, as by a spread, acts on its new owner.
 * Under another name it is a callback, and still acts on the object that it came from.
 */
export function rehome(value: unknown, owner: object, name: PropertyKey): unknown {
  const known = wrapped.get(value as object)
  return known?.name === name ? wrap(known.method, owner, name) : value
}

/** What `owner` holds for a function of the object that it copies. `ifUnknown` says whether to wrap one without source. */
export function adoptFunction(candidate: Method, owner: object, name: PropertyKey, ifUnknown: boolean): unknown {
  if (wrapped.has(candidate)) return rehome(candidate, owner, name)
  if (!verdicts.has(candidate)) verdicts.set(candidate, usesThis(candidate))
  return (verdicts.get(candidate) ?? ifUnknown) ? wrap(candidate, owner, name) : candidate
}
