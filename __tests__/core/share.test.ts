import fc from 'fast-check'
import { createClient } from 'fetchwell/core'

function replace<T>(old, next: T): T {
  const client = createClient()
  client.setData('/x', old)
  client.setData('/x', next)
  return client.getData('/x')
}

test('unchanged parts keep their identity, rows that moved included', () => {
  const old = { rows: [{ id: 1 }, { id: 2, tags: ['a'] }], at: new Date(1) }
  const next = replace(old, { rows: [{ id: 0 }, { id: 1 }, { id: 2, tags: ['a'], more: 1 }], at: new Date(1) })
  expect(next.rows[1]).toBe(old.rows[0])
  expect(next.rows[2].tags).toBe(old.rows[1].tags)
  expect(next.at).toBe(old.at)
})

test('the result equals the new data, is the old data if they are equal, and neither is changed', () => {
  const value = fc.jsonValue({ maxDepth: 3 })
  fc.assert(
    fc.property(value, value, value, (kept, before, after) => {
      const parse = (data) => JSON.parse(JSON.stringify(data))
      const [old, next] = [parse([[kept], before]), parse([[kept], after])]
      const result = replace(old, next)
      expect([result, old, next]).toEqual(
        parse([
          [[kept], after],
          [[kept], before],
          [[kept], after],
        ]),
      )
      expect(result[0]).toBe(old[0])
      expect(replace(old, parse(old))).toBe(old)
    }),
    { seed: 3, numRuns: 500 },
  )
})

test('cycles, instances and 100,000 levels come through intact', () => {
  const cyclic = () => {
    const node: Record<string, unknown> = { same: [1] }
    return Object.assign(node, { left: node, right: node })
  }
  const deep = () => Array.from({ length: 100_000 }).reduce((inner) => [inner], 1)
  class Money {
    cents = 1
  }
  for (const make of [cyclic, deep, () => new Money(), () => new Map([[1, 2]])]) {
    const next = make()
    expect(replace(make(), next) === next).toBe(true)
  }
})

test('properties named constructor and __proto__ are only data', () => {
  const parse = (n) => JSON.parse(`{"constructor":{"a":1},"__proto__":{"polluted":true},"n":${n}}`)
  const result = replace(parse(1), parse(2))
  expect(JSON.stringify(result)).toBe(JSON.stringify(parse(2)))
  expect(Object.getPrototypeOf(result)).toBe(Object.prototype)
  expect('polluted' in result).toBe(false)
})

test('a property that became undefined is not mistaken for another that did', () => {
  expect(Object.keys(replace({ a: undefined }, { b: undefined }))).toEqual(['b'])
})
