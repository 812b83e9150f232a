// A bundler that meets both `import` and `require` of the package loads it twice, beside one React.

import * as first from 'fetchwell'
import { takeLogs } from '../support/logs'
import { json, network } from '../support/network'
import { mount, step } from '../support/react'

function secondCopy(): typeof first {
  const react = jest.requireActual('react')
  let copy
  jest.isolateModules(() => {
    jest.doMock('react', () => react)
    copy = jest.requireActual('fetchwell')
  })
  expect(copy.useFetch).not.toBe(first.useFetch)
  return copy
}

test.each([
  ['useFetch', (copy) => copy.useFetch('/a')],
  ['useFetchAll', (copy) => copy.useFetchAll(['/a'])],
  ['useInfiniteFetch', (copy) => copy.useInfiniteFetch('/a', { getNext: () => null })],
  ['useUpdate', (copy) => copy.useUpdate('/a')],
])("%s from a second copy uses the provider's client, or a development build warns", async (_, useResult) => {
  jest.spyOn(globalThis, 'fetch').mockImplementation(async () => json('without a token'))
  const { client, requests } = network({}, () => 'data')
  const copy = secondCopy()
  const hook = mount(client, () => useResult(copy))
  await step(() => hook.result[0]?.({ body: {} }))
  const warnings = takeLogs()
  const outcome = requests.length ? "the provider's client" : warnings.join()
  expect(outcome).toMatch(/the provider's client|cop(y|ies)|twice/)
})

test('one copy with a provider gives no warning', async () => {
  const { client, requests } = network({}, () => 'data')
  mount(client, () => first.useFetch('/a'))
  await step()
  expect([requests.length, takeLogs()]).toEqual([1, []])
})
