import { taskKey } from '../cache/key'

/** The quotes around a whole number, or the `n` of a `bigint`. */
const NUMBER_MARKS = /"(-?\d+)"|n$/g

/** Text that is the same for equal values. As in a URL, `7` equals `'7'`. */
export function identityOf(value: unknown): string {
  return taskKey('', value).key.replace(NUMBER_MARKS, '$1')
}
