import { useFetch } from 'fetchwell'
import { fakeTime, network } from '../support/network'
import { pass, show, step } from '../support/react'

function rows(count) {
  fakeTime()
  const { client, requests } = network()
  const shown = new Map()
  function Row({ id }) {
    shown.set(id, useFetch(`/rows/${id}`).data)
    return null
  }
  show(
    client,
    Array.from({ length: count }, (_, id) => <Row key={id} id={id} />),
  )
  const answer = (id) => step(() => requests[id].answer('answered'))
  return { client, shown, answer }
}

afterEach(() => void jest.useRealTimers())

describe('while more than 20 requests are out', () => {
  test('a lone answer shows at once, and those close behind it within 8 ms', async () => {
    const { client, shown, answer } = rows(30)
    for (const id of [0, 1]) await answer(id)
    expect([shown.get(0), shown.get(1), client.getData('/rows/1')]).toEqual(['answered', undefined, 'answered'])
    await pass(8)
    expect(shown.get(1)).toBe('answered')
  })

  test('a local write shows at once, with every answer before it', async () => {
    const { client, shown, answer } = rows(30)
    for (const id of [0, 1]) await answer(id)
    await step(() => client.setData('/rows/0', 'written'))
    expect([shown.get(0), shown.get(1)]).toEqual(['written', 'answered'])
  })
})

test('the last answers of a burst leave nothing waiting', async () => {
  const { shown, answer } = rows(30)
  for (let id = 0; id < 30; id++) await answer(id)
  expect(new Set(shown.values())).toEqual(new Set(['answered']))
})
