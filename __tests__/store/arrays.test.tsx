import { createStore, useStore } from 'fetchwell'
import { mount, step } from '../support/react'

test('a snapshot keeps the length of an array whose last item was deleted, and a cut one has no stale item', async () => {
  const store = createStore({ list: ['a', 'b', 'c'] })
  const hook = mount(null, () => useStore(store))
  await step(() => delete store.list[2])
  expect(hook.last.list).toEqual(['a', 'b', undefined])
  await step(() => (store.list.length = 1))
  expect([hook.last.list, Object.keys(store.list), 1 in store.list]).toEqual([['a'], ['0'], false])
})
