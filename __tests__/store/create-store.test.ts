import { createStore } from 'fetchwell'

test('a store reads and writes as the object it was made from, which is left alone', () => {
  const defaults = Object.freeze({ page: Object.freeze({ size: 5 }), tags: Object.freeze(['a']) })
  const store = createStore<{ page: { size: number }; tags: string[] }>(defaults as never)
  store.page.size = 10
  store.tags.push('b')
  expect(JSON.stringify(store)).toBe('{"page":{"size":10},"tags":["a","b"]}')
  expect(Array.isArray(store.tags)).toBe(true)
  expect(defaults).toEqual({ page: { size: 5 }, tags: ['a'] })
})

test('what is assigned is copied, so changing the original later changes nothing', () => {
  const store = createStore({ filter: { text: '' } })
  const filter = { text: 'a' }
  store.filter = filter
  filter.text = 'b'
  expect(store.filter.text).toBe('a')
  store.filter = filter
  expect(store.filter.text).toBe('b')
})

test('a nested object keeps its identity until it is replaced', () => {
  const defaults = { start: 0 }
  const store = createStore({ params: defaults, chosen: null })
  const { params } = store
  store.params = defaults
  expect(store.params).toBe(params)
  store.params.start = 5
  store.chosen = store.params
  expect(store.params).toBe(params)
  expect(store.chosen).toBe(params)
  store.params = defaults
  expect(store.params).not.toBe(params)
  expect(store.params.start).toBe(0)
})

test('methods, getters and setters work, detached or async', async () => {
  const store = createStore({
    count: 1,
    get double() {
      return this.count * 2
    },
    set double(value) {
      this.count = value / 2
    },
    async addLater(amount) {
      await null
      return (this.count += amount)
    },
    cart: {
      items: [],
      add(item) {
        this.items.push(item)
      },
    },
  })
  const { addLater } = store
  expect(await addLater(2)).toBe(3)
  expect(store.double).toBe(6)
  store.double = 10
  expect(store.count).toBe(5)
  ;['a'].forEach(store.cart.add)
  expect(store.cart.items).toEqual(['a'])
})

test('dates, instances and functions that are assigned keep their identity', () => {
  class Point {}
  class Registry extends Map {}
  const values = [new Date(0), new Point(), new Registry(), new Blob([]), () => {}]
  const store = createStore({ values: [] })
  store.values = values
  values.forEach((value, index) => expect(store.values[index]).toBe(value))
})

test('a cycle, a __proto__ property and 100,000 levels come through, and no prototype is touched', () => {
  const cycle = { self: undefined }
  cycle.self = cycle
  let deep = { next: undefined }
  for (let level = 1; level < 100_000; level++) deep = { next: deep }
  const store = createStore({ cycle, deep, parsed: JSON.parse('{"__proto__":{"a":1}}'), empty: {} })
  store.empty['__proto__'] = { b: 2 }

  expect(store.cycle.self).toBe(store.cycle)
  let levels = 0
  for (let level = store.deep; level; level = level.next) levels++
  expect(levels).toBe(100_000)
  expect(JSON.stringify([store.parsed, store.empty])).toBe('[{"__proto__":{"a":1}},{"__proto__":{"b":2}}]')
  expect(Object.getPrototypeOf(store.empty)).toBe(Object.prototype)
})

test('an object is found by its original in every array and Set that it was put in', () => {
  const [todo, other] = [{ id: 1 }, { id: 2 }]
  const store = createStore({ list: [other], chosen: new Set([other]), last: null })
  store.list.push(todo)
  store.list.push(todo)
  store.chosen.add(todo).add(todo)
  store.last = todo
  expect([store.list.includes(todo), store.list.indexOf(todo), store.list.lastIndexOf(todo)]).toEqual([true, 1, 2])
  expect(store.list.includes({ id: 1 })).toBe(false)
  expect([store.chosen.size, store.chosen.has(todo), store.chosen.has(other)]).toEqual([2, true, true])
  expect(store.chosen.delete(todo)).toBe(true)
  expect([...store.chosen]).toEqual([other])
  store.chosen.clear()
  expect(store.chosen.has(other)).toBe(false)
})

test('a Map keeps its keys as they are, and forEach hands out the store and not what is behind it', () => {
  const key = {}
  const store = createStore({ map: new Map([[key, { n: 1 }]]) })
  const visit = jest.fn()
  store.map.forEach(visit)
  expect(store.map).toBeInstanceOf(Map)
  expect(visit.mock.calls[0][0]).toBe(store.map.get(key))
  expect(visit.mock.calls[0][1]).toBe(key)
  expect(visit.mock.calls[0][2]).toBe(store.map)
})

test.each([[null], [5], [new Map()], [new (class Todos {})()]])('createStore(%p) says what it needs', (value) => {
  expect(() => createStore(value as object)).toThrow(/createStore needs a plain object/)
})
