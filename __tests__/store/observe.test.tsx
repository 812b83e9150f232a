import { fireEvent, screen } from '@testing-library/react'
import { createStore, observe, Observer } from 'fetchwell'
import * as React from 'react'
import { Component, createRef, forwardRef, memo, Suspense, useEffect, useLayoutEffect, useState } from 'react'
import { deferred, drain } from '../support/network'
import { show, step, testFrom } from '../support/react'

/** Shows what `read` returns, and keeps what each render showed. */
function watch(read, options?) {
  const renders = []
  const Probe = observe(() => {
    renders.push(String(read()))
    return <>{renders[renders.length - 1]}</>
  })
  return { renders, ...show(null, <Probe />, options) }
}

test('a component renders again only for what it read', async () => {
  const store = createStore({ user: { name: 'Ann', age: 30 }, other: 0 })
  const { renders } = watch(() => store.user.name)
  await step(() => store.other++)
  await step(() => store.user.age++)
  await step(() => (store.user.name = 'Ann'))
  await step(() => (store.user.name = 'Bob'))
  const old = store.user
  await step(() => (store.user = { name: 'Cy', age: 1 }))
  await step(() => (old.name = 'gone'))
  expect(renders).toEqual(['Ann', 'Bob', 'Cy'])
})

test('it follows what the last render read, through getters and across stores', async () => {
  const settings = createStore({ usesA: true })
  const store = createStore({
    a: 'a1',
    b: 'b1',
    get chosen() {
      return settings.usesA ? this.a : this.b
    },
  })
  const { renders } = watch(() => store.chosen)
  await step(() => (store.b = 'b2'))
  await step(() => (settings.usesA = false))
  await step(() => (store.a = 'a2'))
  await step(() => (store.b = 'b3'))
  expect(renders).toEqual(['a1', 'b2', 'b3'])
})

test('changes in one tick make one render, outside an event handler too', async () => {
  const store = createStore({ a: 0, list: [] })
  const { renders } = watch(() => `${store.a} ${store.list}`)
  await step(async () => {
    await null
    store.a++
    store.list.push(1)
    store.list.push(2)
  })
  expect(renders).toEqual(['0 ', '1 1,2'])
})

const contents = () => ({
  list: [3, 1, 2],
  object: { a: 1 } as Record<string, number>,
  map: new Map([['a', { n: 1 }]]),
  set: new Set([1]),
})
const item = { id: 1 }

test.each([
  ['push', (s) => s.list, (s) => s.list.push(4), '3,1,2,4'],
  ['splice', (s) => s.list, (s) => s.list.splice(1, 1), '3,2'],
  ['sort', (s) => s.list[0], (s) => s.list.sort(), '1'],
  ['an index past the end', (s) => s.list.length, (s) => (s.list[4] = 1), '5'],
  ['a shorter length', (s) => s.list[2], (s) => (s.list.length = 0), 'undefined'],
  ['an object joining an array', (s) => s.list.includes(item), (s) => s.list.push(item), 'true'],
  ['a new key', (s) => Object.keys(s.object), (s) => (s.object.b = 2), 'a,b'],
  ['a key that was missing', (s) => 'b' in s.object, (s) => (s.object.b = undefined), 'true'],
  ['delete', (s) => s.object.a, (s) => delete s.object.a, 'undefined'],
  ['Object.assign', (s) => JSON.stringify(s.object), (s) => Object.assign(s.object, { a: 2 }), '{"a":2}'],
  ['Map.set', (s) => s.map.get('b')?.n, (s) => s.map.set('b', { n: 2 }), '2'],
  ['a change inside a Map', (s) => [...s.map.values()][0].n, (s) => s.map.get('a').n++, '2'],
  ['Map.delete', (s) => s.map.size, (s) => s.map.delete('a'), '0'],
  ['Map.clear', (s) => s.map.has('a'), (s) => s.map.clear(), 'false'],
  ['Set.add', (s) => [...s.set], (s) => s.set.add(2), '1,2'],
  ['an object joining a Set', (s) => s.set.has(item), (s) => s.set.add(item), 'true'],
  ['Set.delete', (s) => s.set.has(1), (s) => s.set.delete(1), 'false'],
])('%s shows, in one render', async (_, read, change, shown) => {
  const store = createStore(contents())
  const { renders } = watch(() => read(store))
  await step(() => change(store))
  expect(renders.slice(1)).toEqual([shown])
})

test.each([
  ['another index', (s) => s.list[0], (s) => s.list.push(4)],
  ['a value, to one that read the keys', (s) => Object.keys(s.object), (s) => s.object.a++],
  ['another key of a Map', (s) => s.map.get('a').n, (s) => s.map.set('b', { n: 2 })],
  ['another member of a Set', (s) => s.set.has(1), (s) => s.set.add(2)],
  ['a member that is there already', (s) => [...s.set], (s) => s.set.add(1)],
])('a change to %s causes no render', async (_, read, change) => {
  const store = createStore(contents())
  const { renders } = watch(() => read(store))
  await step(() => change(store))
  expect(renders).toHaveLength(1)
})

test('Map.getOrInsert shows, where the runtime has it', async () => {
  const prototype = Map.prototype as { getOrInsert?: unknown }
  const native = prototype.getOrInsert
  prototype.getOrInsert ??= () => {}
  try {
    const store = createStore({ groups: new Map() as never as { get; getOrInsert } })
    const { renders } = watch(() => store.groups.get('a'))
    await step(() => store.groups.getOrInsert('a', []).push(1))
    await step(() => store.groups.getOrInsert('a', []).push(2))
    expect(renders).toEqual(['undefined', '1', '1,2'])
  } finally {
    if (!native) delete prototype.getOrInsert
  }
})

test('one changed property among 2,000 observers renders one of them', async () => {
  const store = createStore({ rows: Array.from({ length: 2000 }, () => ({ n: 0 })) })
  const rendered = jest.fn()
  const Row = observe(({ index }: { index: number }) => rendered(index, store.rows[index].n) ?? null)
  show(
    null,
    store.rows.map((_, index) => <Row key={index} index={index} />),
  )
  rendered.mockClear()
  await step(() => store.rows[700].n++)
  expect(rendered.mock.calls).toEqual([[700, 1]])
})

test('a row whose item is deleted is removed before it can render without it', async () => {
  const store = createStore({ byId: { a: { title: 'A' }, b: { title: 'B' } } })
  const Row = observe(({ id }: { id: string }) => <>{store.byId[id].title}</>)
  const List = observe(() => Object.keys(store.byId).map((id) => <Row key={id} id={id} />))
  const view = show(null, <List />)
  // Outside act, which would batch for React 17 what a timer or a socket does not.
  const scope = globalThis as { IS_REACT_ACT_ENVIRONMENT?: boolean }
  const wasActing = scope.IS_REACT_ACT_ENVIRONMENT
  scope.IS_REACT_ACT_ENVIRONMENT = false
  const error = jest.spyOn(console, 'error').mockImplementation()
  await step()
  delete store.byId.a
  await drain()
  scope.IS_REACT_ACT_ENVIRONMENT = wasActing
  expect(view.text()).toBe('B')
  expect(error.mock.calls.filter(([message]) => !/not wrapped in act/.test(message))).toEqual([])
})

test('a change between the render and its effects is not missed', async () => {
  const store = createStore({ n: 0 })
  function Child() {
    useLayoutEffect(() => void store.n++, [])
    return null
  }
  const Parent = observe(() => [store.n, <Child key="child" />])
  const view = show(null, <Parent />)
  await step()
  expect(view.text()).toBe('1')
})

test('an effect that sets the same state after every render does not loop', () => {
  const store = createStore({ list: [1, 2] })
  let renders = 0
  const Count = observe(() => {
    if (++renders > 20) throw new Error('It loops.')
    const [count, setCount] = useState(0)
    const large = store.list.filter((n) => n > 1)
    useEffect(() => setCount(large.length), [large])
    return <>{count}</>
  })
  expect(show(null, <Count />).text()).toBe('1')
})

test('a component that fills in a default while it renders still follows the store', async () => {
  const store = createStore({ n: undefined })
  const { renders } = watch(() => (store.n ??= 1))
  await step(() => store.n++)
  expect(renders).toEqual(['1', '2'])
})

test('typing in a controlled input shows at once', () => {
  const store = createStore({ text: '' })
  const Field = observe(() => <input value={store.text} onChange={({ target }) => (store.text = target.value)} />)
  show(null, <Field />)
  fireEvent.change(screen.getByRole('textbox'), { target: { value: 'a' } })
  expect(screen.getByRole<HTMLInputElement>('textbox').value).toBe('a')
})

test('it works under StrictMode, and stops at unmount', async () => {
  const store = createStore({ n: 0 })
  const view = watch(() => store.n, { strict: true })
  await step(() => store.n++)
  expect(view.text()).toBe('1')
  view.unmount()
  await step(() => store.n++)
  expect(view.renders).not.toContain('2')
})

test('a parent render passes it by unless its props change, by the rule of its own memo', () => {
  const [plain, custom] = [jest.fn((_) => null), jest.fn((_) => null)]
  const Plain = observe<{ n: number }>(plain)
  const Custom = observe<{ n: number }>(memo(custom, (old, next) => old.n % 2 === next.n % 2))
  const both = (n) => [<Plain key="plain" n={n} />, <Custom key="custom" n={n} />]
  const view = show(null, both(1))
  for (const n of [1, 3, 4]) view.update(both(n))
  expect(plain.mock.calls.map(([{ n }]) => n)).toEqual([1, 3, 4])
  expect(custom.mock.calls.map(([{ n }]) => n)).toEqual([1, 4])
})

test('a ref is forwarded, and the name is kept for the developer tools', async () => {
  const store = createStore({ n: 0 })
  const Label = observe(
    forwardRef<HTMLElement>(function Label(_, ref) {
      return <b ref={ref}>{store.n}</b>
    }),
  )
  const ref = createRef<HTMLElement>()
  show(null, <Label ref={ref} />)
  await step(() => store.n++)
  expect(ref.current.textContent).toBe('1')
  expect(Label).toHaveProperty('type.displayName', 'Label')
})

test('<Observer> renders its own part only, in a class too', async () => {
  const store = createStore({ n: 0 })
  const rendered = jest.fn()
  class Page extends Component {
    render() {
      rendered()
      return <Observer>{() => store.n}</Observer>
    }
  }
  const view = show(null, <Page />)
  await step(() => store.n++)
  expect(view.text()).toBe('1')
  expect(rendered).toHaveBeenCalledTimes(1)
  for (const wrong of [Page, undefined]) expect(() => observe(wrong as never)).toThrow(/In a class, use <Observer>/)
})

test('a component that a change made suspend comes back with the next change', async () => {
  const store = createStore({ page: 'a' })
  const { promise } = deferred()
  const Page = observe(() => {
    if (store.page === 'slow') throw promise
    return <>{store.page}</>
  })
  const view = show(
    null,
    <Suspense fallback="waiting">
      <Page />
    </Suspense>,
  )
  await step(() => (store.page = 'slow'))
  expect(view.text()).toBe('waiting')
  await step(() => (store.page = 'b'))
  expect(view.text()).toBe('b')
})

testFrom(19)('<Activity> shows what changed while it was hidden', async () => {
  const store = createStore({ n: 0 })
  const Count = observe(() => <b>{store.n}</b>)
  const page = (mode) => (
    <React.Activity mode={mode}>
      <Count />
    </React.Activity>
  )
  const view = show(null, page('visible'))
  await step(() => view.update(page('hidden')))
  await step(() => store.n++)
  await step(() => view.update(page('visible')))
  expect(view.text()).toBe('1')
  await step(() => store.n++)
  expect(view.text()).toBe('2')
})
