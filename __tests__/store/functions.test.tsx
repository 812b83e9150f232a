import { createStore, observe, useStore } from 'fetchwell'
import { Component } from 'react'
import { mount, show, step } from '../support/react'

/** From source, so that the test's own compiler changes nothing in it. */
const compile = (source) => new Function(`return ${source}`)()
const counter = (n = 0) => ({
  n,
  add() {
    this.n++
  },
})

test.each([
  'function Home() { return null }',
  '() => this.n',
  'async ({ a = f(/[)]/) }) => this',
  'event => this',
  'function Home() { return ["Read this.", \'and this\', `or ${1} this.`, /this/] }',
  'function Home() { /* this.n */ return thisYear + a.this // this.n\n }',
  'function Home() { return jsxDEV("p", {}, void 0, false, { fileName: "a", lineNumber: 1, columnNumber: 2 }, this) }',
  'function Home() { return createElement("p", { __self: this }) }',
  'class Point { constructor() { this.x = 1 } }',
  'function () { return this }.bind(null)',
  'Math.max',
])('%s keeps its identity', (source) => {
  const view = compile(source)
  const store = createStore({ view, tabs: [{ view }] })
  store.tabs.push({ view })
  for (const holder of [store, ...store.tabs]) expect(holder.view).toBe(view)
})

test('a class component keeps its identity, in a snapshot too', () => {
  class Home extends Component<{ title: string }> {
    render() {
      return this.props.title
    }
  }
  const store = createStore({ tabs: [{ view: Home }] })
  expect(mount(null, () => useStore(store)).last.tabs[0].view).toBe(Home)
})

test.each([
  'add() { this.n++ }',
  'add: function () { var self = this; self.n++ }',
  'add(step = () => 1) { [1].forEach(() => (this.n += step())) }',
  'add() { const url = "http://a"; this.n++ }',
  'add() { "".replace(/\'/, ""); this.n++; return \'\' }',
  'add() { return `a ${{ b: `${1}` }.b} ${this.n++}` }',
  'add() { const half = (4) / 2; this.n += half / 2 }',
  'add() { Object.assign(this, { n: 1 }) }',
  'async add() { this["n"]++ }',
])('%s works detached, in the items of an array too', (source) => {
  const make = () => compile(`{ n: 0, ${source} }`)
  const store = createStore({ ...make(), items: [make()] })
  store.items.push(make())
  for (const { add } of [store, ...store.items]) add()
  expect([store, ...store.items].map(({ n }) => n)).toEqual([1, 1, 1])
})

test('a method acts on the object that holds it now', () => {
  const store = createStore({ items: [counter()], other: counter(20) })
  const [old] = store.items
  store.items = store.items.map((item) => ({ ...item, n: 10 }))
  store.other.add = old.add
  const twin = createStore({ ...old })
  for (const { add } of [store.items[0], store.other, twin]) add()
  expect([old.n, store.items[0].n, store.other.n, twin.n]).toEqual([0, 11, 21, 1])
})

test('a method of a snapshot that is assigned back acts on the store', async () => {
  const store = createStore({ item: counter() })
  const hook = mount(null, () => useStore(store))
  await step(store.item.add)
  await step(() => (store.item = hook.renders[0].item))
  await step(store.item.add)
  expect(hook.last.item.n).toBe(1)
})

test('a method that is kept as a callback still acts on its own object', () => {
  const cart = createStore(counter())
  const dialog = createStore({ n: 0, onConfirm: cart.add, onClose: null })
  dialog.onClose = cart.add
  dialog.onConfirm()
  dialog.onClose()
  expect([cart.n, dialog.n, dialog.onClose]).toEqual([2, 0, cart.add])
})

test('assigning the same object again changes nothing, though it has a method', () => {
  const defaults = counter()
  const store = createStore({ item: defaults })
  const { item } = store
  store.item = defaults
  expect(store.item).toBe(item)
})

test('where the engine keeps no source, methods work detached and components keep their identity', () => {
  const source = jest.spyOn(Function.prototype, 'toString').mockReturnValue('function a(a0) { [bytecode] }')
  const Home = () => null
  const store = createStore({ ...counter(), view: Home })
  source.mockRestore()
  const { add } = store
  add()
  expect([store.n, store.view]).toEqual([1, Home])
})

describe('a getter that sorts in place', () => {
  const table = () =>
    createStore({
      by: 'a',
      rows: [
        { a: 2, b: 1 },
        { a: 1, b: 2 },
      ],
      get sorted() {
        return this.rows.sort((one, other) => one[this.by] - other[this.by])
      },
    })
  const text = (rows) => rows.map(({ a }) => a).join()

  test.each([
    ['observe', (store) => observe(() => <>{text(store.sorted)}</>)],
    ['a selector', (store) => () => <>{text(useStore(store, ({ sorted }) => sorted))}</>],
  ])('follows what its comparator reads, through %s', async (_, create) => {
    const store = table()
    const Rows = create(store)
    const view = show(null, [<Rows key="1" />, ' ', <Rows key="2" />])
    expect(view.text()).toBe('1,2 1,2')
    await step(() => (store.by = 'b'))
    expect(view.text()).toBe('2,1 2,1')
    await step(() => (store.rows[0].b = 3))
    expect(view.text()).toBe('1,2 1,2')
    await step(() => store.rows.push({ a: 3, b: 0 }))
    expect(view.text()).toBe('3,1,2 3,1,2')
  })
})
