import { isPlain } from '../base/kind'

/** Marks where an object begins, so that two nestings of the same words differ. */
const OPEN = {}

function traceValue(value: unknown, trace: unknown[], depth: number): void {
  if (typeof value !== 'object' || !value) {
    trace.push(value)
  } else if (depth < 4 && (Array.isArray(value) || isPlain(value))) {
    trace.push(OPEN)
    for (const name in value) {
      trace.push(name)
      traceValue((value as Record<string, unknown>)[name], trace, depth + 1)
    }
    trace.push(Array.isArray(value) ? Array : Object)
  } else {
    // Equal to nothing, so that what cannot be compared cheaply has its key worked out again.
    trace.push({})
  }
}

/**
 * A hook's arguments as a flat list. If two lists are the same, so are the calls, and a render can skip all its work.
 * What is sent counts by its contents, since a store changes those in place.
 */
export function traceOf(config: object, source: unknown, options: object): unknown[] {
  const trace: unknown[] = [config]
  // A call of a task or an endpoint is a new object in each render.
  const described = source as { definition?: object; arg?: unknown } | undefined
  if (typeof described === 'object' && described?.definition) {
    trace.push(described.definition)
    traceValue(described.arg, trace, 0)
  } else {
    trace.push(source)
  }
  for (const name in options) {
    const value = (options as Record<string, unknown>)[name]
    trace.push(name)
    if (name === 'query' || name === 'params' || name === 'body' || name === 'headers') traceValue(value, trace, 0)
    else if (name === 'deps' && Array.isArray(value)) trace.push(value.length, ...(value as unknown[]))
    else trace.push(value)
  }
  return trace
}
