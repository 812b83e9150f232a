import { createStore, observe, Observer, useStore } from 'fetchwell'
import { lazy, StrictMode, Suspense, useEffect, useState } from 'react'
import { deferred } from '../support/network'
import { step, testFrom } from '../support/react'

const create = () =>
  createStore({
    user: { name: 'Ann' } as Record<string, string>,
    list: [2, 1],
    map: new Map([['a', 1]]),
    set: new Set([1]),
  })
const describeAll = ({ user, list, map, set }) =>
  `${Object.entries(user)} ${list} ${map.get('a')} ${map.size} ${[...set]}`
const BEFORE = 'name,Ann 2,1 1 1 1'

function changeAll(store) {
  delete store.user.name
  store.user.nick = 'A'
  store.list.push(3)
  store.map.set('a', 2).set('b', 3)
  store.set.clear()
}

/** Hydrates a page whose effect runs before the code of its one boundary has come. */
async function hydrateLate(html, Part, effect) {
  const { hydrateRoot } = await import('react-dom/client')
  const code = deferred<never>()
  const Late = lazy(() => code.promise)
  function Page() {
    useEffect(effect, [])
    return (
      <Suspense>
        <Late />
      </Suspense>
    )
  }
  const container = document.createElement('div')
  container.innerHTML = `<!--$--><p>${html}</p><!--/$-->`
  const paragraph = container.querySelector('p')
  const onRecoverableError = jest.fn()
  let root
  await step(() => (root = hydrateRoot(container, <Page />, { onRecoverableError })))
  await step(() => code.resolve({ default: () => <StrictMode>{<Part />}</StrictMode> }))
  expect(onRecoverableError).not.toHaveBeenCalled()
  expect(container.querySelector('p')).toBe(paragraph)
  const text = container.textContent
  await step(() => root.unmount())
  return text
}

describe.each([
  ['observe', (store) => observe(() => <p>{describeAll(store)}</p>)],
  ['<Observer>', (store) => () => <Observer>{() => <p>{describeAll(store)}</p>}</Observer>],
  ['useStore', (store) => () => <p>{describeAll(useStore(store))}</p>],
  ['a selector', (store) => () => <p>{useStore(store, describeAll)}</p>],
])('%s', (_, partOf) => {
  testFrom(18)('hydrates with what the server had, and then shows what an effect wrote', async () => {
    const store = create()
    expect(await hydrateLate(BEFORE, partOf(store), () => changeAll(store))).toBe('nick,A 2,1,3 2 2 ')
  })

  testFrom(18)('hydrates with the values that the store was set up with', async () => {
    const store = create()
    store.user = { name: 'Bob' }
    const text = await hydrateLate('name,Bob 2,1 1 1 1', partOf(store), () => void (store.user.name = 'Cy'))
    expect(text).toBe('name,Cy 2,1 1 1 1')
  })
})

testFrom(18)('a snapshot of a part that has not changed is the same before and after hydration', async () => {
  const store = create()
  const seen = new Set()
  const Part = () => <p>{seen.add(useStore(store, ({ user }) => user)).size}</p>
  expect(await hydrateLate('1', Part, () => void store.list.pop())).toBe('1')
})

testFrom(18)('what a hydrating component writes shows in it, and is not lost', async () => {
  const store = create()
  const Part = observe(() => {
    useState(() => (store.user.role = 'admin'))
    return <p>{`${Object.values(store.user)} ${store.list.sort()}`}</p>
  })
  const effect = () => {
    store.user.name = 'Bob'
    store.list.push(0)
  }
  expect(await hydrateLate('Ann,admin 1,2', Part, effect)).toBe('Bob,admin 0,1,2')
})

testFrom(18)('a getter computes from the past in hydration, and a write does not run it', async () => {
  const computed = jest.fn((count) => count * 2)
  const store = createStore({
    count: 1,
    get double() {
      return computed(this.count)
    },
  })
  const Part = observe(() => <p>{store.double}</p>)
  const effect = () => {
    store.count = 2
    expect(computed).not.toHaveBeenCalled()
  }
  expect(await hydrateLate('2', Part, effect)).toBe('4')
})
