import { entity, shape } from 'fetchwell/entities'
import { ann, bob, mountData, user } from '../fixtures/blog'
import { network } from '../support/network'
import { step } from '../support/react'

const order = entity('orders', { relations: { seats: shape({ holder: user }) } })

const peanuts = { qty: 1, product: 'Peanuts', allergen: 'nuts' }
const water = { qty: 2, product: 'Water' }
const bread = { qty: 3, product: 'Bread', allergen: 'gluten' }

/** A detail and then a list ask for one order, and are answered in the order of `turns`. */
async function answered(full, short, turns = [0, 1]) {
  const net = network()
  const detail = mountData(net.client, '/orders/1', order as never)
  await step()
  const list = mountData(net.client, '/orders', order as never)
  await step()
  const answers = [{ id: 1, ...full }, [{ id: 1, ...short }]]
  for (const turn of turns) await step(() => net.requests[turn].answer(answers[turn]))
  return { ...net, detail, list }
}

describe.each([
  ['first', [0, 1]],
  ['last', [1, 0]],
])('when the full copy answers %s', (_, turns) => {
  test.each([
    ['another item in the same place', { lines: [peanuts] }, { lines: [water] }],
    ['the same first field', { lines: [peanuts] }, { lines: [{ qty: 1, product: 'Water' }] }],
    ['one item of several that differs', { lines: [peanuts, bread] }, { lines: [{ qty: 1 }, water] }],
    ['fewer items', { lines: [peanuts, bread] }, { lines: [{ qty: 1 }] }],
    ['more items', { lines: [peanuts] }, { lines: [{ qty: 1 }, { qty: 1 }] }],
    ['no field in common', { lines: [peanuts] }, { lines: [{ price: 5 }] }],
    ['a difference further in', { lines: [{ qty: 1, of: peanuts }] }, { lines: [{ qty: 1, of: water }] }],
    ['an array in an object', { cart: { lines: [peanuts] } }, { cart: { lines: [water] } }],
    ['an array in an array', { lines: [[peanuts]] }, { lines: [[water]] }],
    ['an array in an item with an id', { bags: [{ id: 1, lines: [peanuts] }] }, { bags: [{ id: 1, lines: [water] }] }],
    [
      'another entity in a wrapper',
      { seats: [{ row: 'A', meal: 'vegan', holder: ann }] },
      { seats: [{ row: 'A', holder: bob }] },
    ],
  ])('a short copy with %s stands as it is, and the entry that lost fields reloads', async (_, full, short) => {
    const { detail, list, lines } = await answered(full, short, turns)
    expect([detail.last, list.last]).toEqual([{ id: 1, ...short }, [{ id: 1, ...short }]])
    expect(lines().slice(2)).toEqual(['GET /orders/1'])
  })

  test('the reload brings the fields back, and nothing more is asked', async () => {
    const { detail, requests } = await answered({ lines: [peanuts] }, { lines: [water] }, turns)
    await step(() => requests[2].answer({ id: 1, lines: [{ ...water, allergen: 'none' }] }))
    expect([detail.last.lines, requests.length]).toEqual([[{ ...water, allergen: 'none' }], 3])
  })

  test.each([
    ['agrees with it', [{ qty: 1 }, { qty: 3, price: 5 }], [peanuts, { ...bread, price: 5 }]],
    ['has every field', [bread], [bread]],
    ['is empty', [], []],
  ])('a copy that %s costs no request', async (_, short, expected) => {
    const { detail, requests } = await answered({ lines: [peanuts, bread] }, { lines: short }, turns)
    expect([detail.last.lines, requests.length]).toEqual([expected, 2])
  })

  test('items that only seem to have moved are read again', async () => {
    const { lines } = await answered({ lines: [peanuts, bread] }, { lines: [{ qty: 3 }, { qty: 1 }] }, turns)
    expect(lines().slice(2)).toEqual(['GET /orders/1'])
  })
})

test('two endpoints that always contradict each other do not reload each other for ever', async () => {
  const routes = { 'GET /a': [{ qty: 1, price: 5 }], 'GET /b': [{ qty: 2, picture: 'b.png' }] }
  const { client, lines } = network({}, ({ line }) => ({ id: 1, lines: routes[line] }))
  for (const path of ['/a', '/b']) mountData(client, path, order as never)
  for (let turn = 0; turn < 10; turn++) await step()
  expect(lines()).toEqual(['GET /a', 'GET /b', 'GET /a', 'GET /b'])
})
