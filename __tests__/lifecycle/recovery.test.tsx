import { useFetch, useFetchAll, useInfiniteFetch, useSuspenseFetch } from 'fetchwell'
import { z } from 'zod'
import { fakeTime, network } from '../support/network'
import { mount, pass, step, testFrom } from '../support/react'
import { click, guarded, Plain, start, ignoreCaughtErrors } from './support'

beforeEach(fakeTime)
beforeEach(ignoreCaughtErrors)

function Throwing({ useResult = () => useFetch('/a') }) {
  const { data, error } = useResult()
  if (error) throw error
  return <>{String(data ?? 'loading')}</>
}

const HOOKS = [
  ['useFetch', () => useFetch('/a')],
  ['useFetch with staleTime: Infinity', () => useFetch('/a', { staleTime: Infinity })],
  ['useFetchAll', () => useFetchAll(['/a'])],
  ['useInfiniteFetch', () => useInfiniteFetch('/a', { getNext: () => null })],
] as const

describe.each([false, true])("a boundary's retry button, with strict: %p", (strict) => {
  test.each(HOOKS)('recovers from a first failure of %s', async (_, useResult) => {
    const { client, requests } = network()
    const view = await start(client, guarded(<Throwing useResult={useResult} />), { strict })
    await step(() => requests[0].answer({}, 500))
    expect(view.text()).toBe('HttpError')
    await click()
    expect([view.text(), requests.length]).toEqual(['loading', 2])
    await step(() => requests[1].answer('one'))
    expect(view.text()).toBe('one')
  })

  async function expectRecoveryFromReload(useResult) {
    const { client, requests } = network()
    const view = await start(client, guarded(<Throwing useResult={useResult} />), { strict })
    await step(() => requests[0].answer('one'))
    await step(() => client.invalidate())
    await step(() => requests[1].fail())
    expect(view.text()).toBe('NetworkError')
    await click()
    expect(requests).toHaveLength(3)
    await step(() => requests[2].answer('two'))
    expect(view.text()).toBe('two')
  }

  test.each(HOOKS)('recovers from a failed reload of %s', (_, useResult) => expectRecoveryFromReload(useResult))
  testFrom(18)('recovers from a failed reload of useSuspenseFetch', () =>
    expectRecoveryFromReload(function useResult() {
      return useSuspenseFetch('/a')
    }),
  )

  test('makes a request on each of ten clicks, a second apart', async () => {
    const { client, requests } = network()
    const view = await start(client, guarded(<Throwing />), { strict })
    for (let time = 0; time < 10; time++) {
      await step(() => requests[time].fail())
      await pass(1000)
      await click()
    }
    await step(() => requests[10].answer('one'))
    expect(view.text()).toBe('one')
  })
})

test('the retry button works after a failed refetch of data that is still fresh', async () => {
  const { client, requests } = network({ staleTime: Infinity })
  let result
  const useResult = () => (result = useFetch('/a'))
  const view = await start(client, guarded(<Throwing useResult={useResult} />))
  await step(() => requests[0].answer('one'))
  await step(() => result.refetch())
  await step(() => requests[1].fail())
  await click()
  await step(() => requests[2]?.answer('two'))
  expect(view.text()).toBe('two')
})

test('while a header still shows the failure, the retry button requests the key, and then shows its data', async () => {
  const { client, requests } = network()
  const header = await start(client, <Plain />)
  const view = await start(client, guarded(<Throwing />))
  await step(() => requests[0].fail())
  await pass(2000)
  await click()
  await step(() => requests[1]?.answer('one'))
  expect([header.text(), view.text()]).toEqual(['one', 'one'])
})

test('the retry button works for data that a schema refused', async () => {
  const { client, requests } = network()
  const useResult = () => useFetch('/a', { schema: z.string() })
  const view = await start(client, guarded(<Throwing useResult={useResult} />))
  await step(() => requests[0].answer(1))
  expect(view.text()).toBe('ValidationError')
  await pass(3000)
  await click()
  await step(() => requests[1]?.answer('one'))
  expect(view.text()).toBe('one')
})

test('a page that throws errors loads after a prefetch has failed', async () => {
  const { client, requests } = network()
  await step(() => client.fetch('/a'))
  await step(() => requests[0].fail())
  await pass(2000)
  const view = await start(client, guarded(<Throwing />))
  await step(() => requests[1]?.answer('one'))
  expect(view.text()).toBe('one')
})

test('a hook that comes back to a key that had failed starts as loading', async () => {
  const { client, requests } = network()
  const hook = mount(client, (url) => useFetch(url), { props: '/a' })
  await step()
  await step(() => requests[0].fail())
  await step(() => hook.update('/b'))
  const before = hook.renders.length
  await step(() => hook.update('/a'))
  expect(hook.renders[before]).toMatchObject({ loading: true, error: undefined })
  expect(requests.at(-1).line).toBe('GET /a')
})

test('a failure stays for as long as one hook shows it', async () => {
  const { client, requests } = network()
  const [leaving, staying] = [0, 1].map(() => mount(client, () => useFetch('/a')))
  await step()
  await step(() => requests[0].fail())
  await step(leaving.unmount)
  await pass(5000)
  expect([staying.last.error.name, requests.length]).toEqual(['NetworkError', 1])
})
