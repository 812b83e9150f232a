/**
 * JavaScript that makes a copy of `value`. Unlike JSON, it keeps `undefined`, `NaN`, dates and errors.
 * It also runs in the page, so it uses nothing from outside itself.
 */
export function toSource(value) {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value === 'function' || typeof value === 'symbol') return 'undefined'
  if (typeof value !== 'object' || value === null) return String(value)
  if (value[Symbol.for('source')]) return value[Symbol.for('source')]
  if (value instanceof Date) return `new Date(${value.getTime()})`
  if (value instanceof RegExp) return String(value)
  if (value instanceof Error) {
    return `Object.assign(new Error(${toSource(value.message)}), { name: ${toSource(value.name)} })`
  }
  if (Array.isArray(value)) return `[${Array.from(value, toSource)}]`
  return `{${Object.entries(value).map(([key, item]) => `[${toSource(key)}]:${toSource(item)}`)}}`
}

export const fromSource = (source) => new Function(`return (${source})`)()
