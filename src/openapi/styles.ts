// The styles that an operation may name for its parameters, and what paths and queries share in writing them.

import { UsageError } from '../base/errors'
import { hasToJSON, isPlain, toJsonKind } from '../base/kind'

/** How one name in a query is written, in the words of an OpenAPI document. */
export interface QueryStyle {
  /**
   * How an array or an object is written.
   * @default 'form'
   */
  style?: 'form' | 'spaceDelimited' | 'pipeDelimited' | 'deepObject'
  /**
   * Whether each item or field gets a name of its own.
   * @default true for `form` and `deepObject`, otherwise false
   */
  explode?: boolean
  /**
   * Leaves characters such as `/`, `:` and `,` as they are, and escapes such as `%2B` too. `#`, `&`, `+` and brackets
   * are still encoded.
   * @default false
   */
  allowReserved?: boolean
}

/** How one param in a path is written, in the words of an OpenAPI document. */
export interface PathStyle {
  /**
   * `'label'` puts a dot before the value, and `'matrix'` a semicolon and the param's name.
   * @default 'simple'
   */
  style?: 'simple' | 'label' | 'matrix'
  /**
   * Whether each item or field is written as a value of its own.
   * @default false
   */
  explode?: boolean
}

/**
 * Checks an option such as `queryStyles` and copies it, into a map so that a name such as `constructor` has no style by
 * inheritance. `known` has a key for each style, and `flags` names the other fields.
 */
export function readStyles<Style>(
  route: string,
  option: string,
  styles: unknown = {},
  known: object,
  flags: string[],
): Map<string, Style> {
  if (!isPlain(styles)) throw new UsageError(`The ${option} of ${route} must be an object.`)
  const names = Object.keys(known)
  const read = new Map<string, Style>()
  for (const [name, given] of Object.entries(styles)) {
    if (given === undefined) continue
    const mistake = (why: string): Error => new UsageError(`${option}.${name} of ${route} ${why}.`)
    if (!isPlain(given)) throw mistake(`must be { style, explode }, not ${String(given)}`)
    const { style = names[0], ...others } = given
    if (!names.includes(style as string)) throw mistake(`has the unknown style "${style}". Use ${names.join(', ')}`)
    for (const [flag, value] of Object.entries(others)) {
      if (!flags.includes(flag)) throw mistake(`takes style, ${flags.join(', ')}, not ${flag}`)
      if (value !== undefined && typeof value !== 'boolean') throw mistake(`needs true or false as ${flag}`)
    }
    read.set(name, { ...given } as Style)
  }
  return read
}

export function plain(value: unknown): unknown {
  return toJsonKind(hasToJSON(value) ? value.toJSON() : value)
}

/** The fields or items of a value that have something to send. */
export function partsOf(value: object): [string, unknown][] {
  return Object.entries(value)
    .map(([key, part]): [string, unknown] => [key, plain(part)])
    .filter(([, part]) => part !== undefined && part !== null)
}
