import { createStore, useStore } from 'fetchwell'
import { takeLogs } from '../support/logs'
import { Boundary, mount, show, step } from '../support/react'

const read = (value) => value
const select = (store, selector?, strict = false) => mount(null, () => useStore(store, selector), { read, strict })
const todos = () => createStore({ todos: [1, 2].map((id) => ({ id, done: false })), filter: { text: '' } })

test('a snapshot never changes, and the next one shares what has not', async () => {
  const store = todos()
  const { renders } = select(store)
  await step(() => {
    store.todos[0].done = true
    store.todos.push({ id: 3, done: false })
  })
  const [old, next] = renders
  expect(renders).toHaveLength(2)
  expect(old.todos.map(({ done }) => done)).toEqual([false, false])
  expect(next.todos.map(({ done }) => done)).toEqual([true, false, false])
  expect(next.todos[1]).toBe(old.todos[1])
  expect(next.filter).toBe(old.filter)
})

test('a snapshot refuses writes at any depth, and its methods write to the store', async () => {
  const store = createStore({
    list: [{ n: 1 }],
    map: new Map([['a', { n: 1 }]]),
    set: new Set([1]),
    add() {
      this.map.get('a').n++
      this.set.add(2)
    },
  })
  const hook = select(store)
  const old = hook.last
  const writes = [() => old.list[0].n++, () => old.list.pop(), () => old.map.clear(), () => old.set.add(2)]
  for (const write of writes) expect(write).toThrow(TypeError)
  await step(old.add)
  expect([old, hook.last].map(({ map, set }) => [map.get('a').n, set.size])).toEqual([
    [1, 1],
    [2, 2],
  ])
})

test('a getter computes from its snapshot, and gives the same object each time', async () => {
  const store = createStore({
    list: [1, 2],
    get large() {
      return this.list.filter((n) => n > 1)
    },
    get size() {
      return store.list.length
    },
  })
  const { renders } = select(store)
  await step(() => store.list.push(3))
  expect(renders.map(({ large }) => large)).toEqual([[2], [2, 3]])
  expect(renders[1].large).toBe(renders[1].large)
  expect(renders[1].size).toBe(3)
})

test('a selector renders only when its result changes', async () => {
  const store = todos()
  const open = select(store, ({ todos }) => todos.some(({ done }) => !done))
  const filter = select(store, ({ filter }) => filter)
  await step(() => (store.todos[0].done = true))
  await step(() => (store.todos[1].done = true))
  await step(() => (store.filter.text = 'a'))
  expect(open.renders).toEqual([true, false])
  expect(filter.renders).toEqual([{ text: '' }, { text: 'a' }])
})

test('an inline selector that builds an object keeps its identity, and uses the latest props', async () => {
  const store = todos()
  const hook = mount(
    null,
    (done) => useStore(store, ({ todos }) => ({ ids: todos.filter((todo) => todo.done === done).map(({ id }) => id) })),
    { read, props: false },
  )
  hook.update()
  await step(() => store.todos.push({ id: 3, done: true }))
  expect(hook.renders).toHaveLength(2)
  expect(hook.renders[1]).toBe(hook.renders[0])
  hook.update(true)
  expect(hook.last).toEqual({ ids: [3] })
  await step(() => (store.todos[0].done = true))
  expect(hook.last).toEqual({ ids: [1, 3] })
})

test('a selector that stays the same is not run by a render, nor by each of a long run of changes', async () => {
  const store = createStore({ list: [] })
  const selector = jest.fn(({ list }) => new Set(list))
  const hook = select(store, selector)
  hook.update()
  expect(selector).toHaveBeenCalledTimes(1)
  await step(() => Array.from({ length: 1000 }, (_, n) => store.list.push(n)))
  expect(hook.last.size).toBe(1000)
  expect(selector.mock.calls.length).toBeLessThan(5)
})

test('an item of a snapshot finds its place in the store', async () => {
  const blank = { text: '' }
  const fetched = { id: 1 }
  const store = createStore({ rows: [], chosen: new Set<object>([fetched]) })
  store.rows.push(blank)
  store.rows.push(blank)
  const hook = select(store)
  expect(store.rows.indexOf(hook.last.rows[1])).toBe(1)
  await step(() => store.chosen.add(hook.last.rows[1]))
  await step(() => (store.rows[1].text = 'changed'))
  expect([fetched, ...hook.last.rows].map((row) => hook.last.chosen.has(row))).toEqual([true, false, true])
  await step(() => store.chosen.delete(hook.last.rows[1]))
  expect(hook.last.chosen.size).toBe(1)
})

test('an old snapshot can be assigned back, as an undo', async () => {
  const store = todos()
  const hook = select(store)
  await step(() => (store.todos[0].done = true))
  await step(() => (store.todos = hook.renders[0].todos))
  await step(() => (store.todos[1].done = true))
  expect(hook.last.todos.map(({ done }) => done)).toEqual([false, true])
})

test('an object in two places changes in both, and a cycle stays one', async () => {
  const shared = { n: 0, self: undefined }
  shared.self = shared
  const store = createStore({ a: { shared }, b: { shared } })
  const hook = select(store, ({ b }) => b, true)
  await step(() => store.a.shared.n++)
  expect(hook.last.shared.n).toBe(1)
  expect(hook.last.shared.self).toBe(hook.last.shared)
})

test('it moves to another store', async () => {
  const [one, other] = [createStore({ n: 1 }), createStore({ n: 10 })]
  const hook = mount(null, (store) => useStore<{ n: number }>(store).n, { read, props: one })
  hook.update(other)
  await step(() => one.n++)
  await step(() => other.n++)
  expect(hook.renders).toEqual([1, 10, 11])
})

test('a selector that throws reaches the boundary and not the writer, unless its row is going anyway', async () => {
  const store = createStore({ byId: { a: { title: 'A' }, b: { title: 'B' } } })
  const Row = ({ id }) => <>{useStore(store, ({ byId }) => byId[id].title)}</>
  const List = () => useStore(store, ({ byId }) => Object.keys(byId)).map((id) => <Row key={id} id={id} />)
  const view = show(
    null,
    <Boundary>
      <List />
    </Boundary>,
  )
  await step(() => delete store.byId.a)
  expect(view.text()).toBe('B')
  await step(() => (store.byId.b = null))
  expect(view.text()).toBe('TypeError')
  takeLogs()
})

test('anything but a store is refused', () => {
  const Wrong = () => <>{useStore({ n: 1 }).n}</>
  const view = show(
    null,
    <Boundary>
      <Wrong />
    </Boundary>,
  )
  expect(view.text()).toBe('UsageError')
  expect(takeLogs().join()).toContain('useStore needs a store from createStore.')
})
