import { devtools } from 'fetchwell/plugins'
import { drain, fakeTime, network } from '../support/network'

afterEach(() => delete globalThis.__REDUX_DEVTOOLS_EXTENSION__)

async function sentFor(count) {
  const sent = []
  const send = ({ type }, state) => sent.push({ type, state })
  globalThis.__REDUX_DEVTOOLS_EXTENSION__ = { connect: () => ({ init() {}, send }) }
  const { client } = network({}, () => 1)
  client.use(devtools())
  for (let id = 0; id < count; id++) await client.fetch(`/items/${id}`)
  await drain()
  await jest.advanceTimersByTimeAsync(100)
  return sent
}

test('a large cache costs the extension in proportion, and it still gets each action, its entry, and the whole', async () => {
  fakeTime()
  const [small, large] = [await sentFor(200), await sentFor(2000)]
  const volume = (sent) => sent.reduce((sum, { state }) => sum + Object.keys(state).length, 0)
  expect(volume(large) / volume(small)).toBeLessThan(13)
  const answers = large.filter(({ type }) => type.endsWith('fulfilled'))
  expect(answers.map(({ state }, id) => state[`GET /items/${id}`].data)).toEqual(Array(2000).fill(1))
  expect(Object.keys(large.at(-1).state)).toHaveLength(2000)
})
