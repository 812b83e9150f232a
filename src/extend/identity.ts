import { isPlain } from '../base/kind'
import { taskKey } from '../cache/key'

/** Text that is the same for equal values. As in a URL, `7` equals `'7'`, and so do the fields of an object. */
export function identityOf(value: unknown): string {
  if (Object(value) !== value) return String(value)
  if (isPlain(value)) {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined)
    value = Object.fromEntries(fields.map(([name, field]) => [name, identityOf(field)]))
  }
  return taskKey('', value).key
}
