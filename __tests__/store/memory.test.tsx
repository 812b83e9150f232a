import { createStore, observe, useStore } from 'fetchwell'
import { countAlive } from '../support/garbage'
import { mount, show, step } from '../support/react'

test('100,000 observers, mounted and released, leave nothing in a store that lives on', async () => {
  const store = createStore({ n: 0, byKey: new Map() })
  const keys = []
  const Observing = observe(({ token }: { token: object }) => (store.n || store.byKey.get(token)) ?? null)
  const Selecting = ({ token }) => useStore(store, ({ n, byKey }) => n || byKey.get(token)) ?? null
  const view = show(null, null)
  const mountRound = (round) =>
    view.update(
      Array.from({ length: 2000 }, (_, index) => {
        const token = {}
        const Row = index % 2 ? Observing : Selecting
        keys.push(new WeakRef(token))
        return <Row key={`${round} ${index}`} token={token} />
      }),
    )
  for (let round = 0; round < 50; round++) mountRound(round)
  // React keeps the render before the last.
  for (const text of ['none', 'still none']) view.update(text)
  view.unmount()
  await step()
  expect(await countAlive(keys)).toBe(0)
  expect(store.byKey.size).toBe(0)
}, 120_000)

test('lists that were replaced are not kept by an item that stays', async () => {
  const store = createStore({ list: [{ id: 1 }] })
  const hook = mount(null, () => useStore(store).list.length, { read: (length) => length })
  const lists = []
  for (let round = 0; round < 100; round++) {
    lists.push(new WeakRef(store.list))
    await step(() => (store.list = [...store.list, { id: round }]))
  }
  expect(hook.last).toBe(101)
  // React keeps the render before the last.
  expect(await countAlive(lists)).toBeLessThan(3)
})
