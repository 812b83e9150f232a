import { useFetchAll } from 'fetchwell'
import { network } from '../support/network'
import { mount, step } from '../support/react'

const urls = ['/a', '/b', '/c']

test.each([[[0, 1, 2]], [[2, 1, 0]], [[1, 2, 0]]])(
  'a list whose answers come in the order %j renders once more, when it is whole',
  async (order) => {
    const { client, requests } = network()
    const shown = []
    mount(client, () => void shown.push(useFetchAll(urls).data))
    for (const index of order) await step(() => requests[index].answer(index))
    expect(shown).toEqual([undefined, [0, 1, 2]])
  },
)

test('a handler sees the items that have come, though the component shows only the whole', async () => {
  const { client, requests } = network()
  let result
  mount(client, () => (result = useFetchAll(urls)).loading)
  await step(() => requests[0].answer('a'))
  await step(() => requests[1].answer({}, 404))
  expect(result.results.map(({ status }) => status)).toEqual(['success', 'error', 'loading'])
  expect(result).toMatchObject({ loading: true, fetching: true, data: undefined, error: undefined })
  await step(() => requests[2].answer('c'))
  expect(result).toMatchObject({ loading: false, error: { status: 404 } })
})
