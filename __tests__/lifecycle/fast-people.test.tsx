// The guards against loops must not stop a person, however quick.

import { useFetch, useSuspenseFetch } from 'fetchwell'
import * as React from 'react'
import { fakeTime } from '../support/network'
import { mount, pass, step, testFrom } from '../support/react'
import { guarded, live, refuse, served, start } from './support'

beforeEach(fakeTime)

const echo = ({ url }) => new URL(url).searchParams.get('q')
const Results = ({ q }) => <>{useSuspenseFetch('/search', { query: { q } }).data}</>

describe.each([
  [120, 300],
  [30, 100],
  [100, 101],
  [50, 1200],
])('with letters %i ms apart and a server that takes %i ms', (gap, latency) => {
  async function expectResults(useText) {
    let type
    let fallbacks = 0
    function Fallback() {
      React.useLayoutEffect(() => void fallbacks++, [])
      return null
    }
    function Search() {
      const [text, setText] = useText()
      type = setText
      return (
        <React.Suspense fallback={<Fallback />}>
          <Results q={text} />
        </React.Suspense>
      )
    }
    const view = await start(served(latency, echo).client, guarded(<Search />))
    await pass(latency)
    for (let length = 1; length <= 60; length++) {
      await step(() => type('x'.repeat(length)))
      await pass(gap)
    }
    await live(latency * 2, latency)
    expect([view.text(), fallbacks]).toEqual(['x'.repeat(60), 1])
  }

  testFrom(18)('a deferred search shows results, and no fallback after the first', () =>
    expectResults(function useDeferredText() {
      const [text, setText] = React.useState('first')
      return [React.useDeferredValue(text), setText]
    }),
  )

  testFrom(18)('a search in transitions does too', () =>
    expectResults(function useTransitionText() {
      const [text, setText] = React.useState('first')
      return [text, (next) => React.startTransition(() => setText(next))]
    }),
  )
})

testFrom(18)('typing into a search that has never had an answer is no loop', async () => {
  const view = await start(served(300, echo).client, guarded(<Results q="0" />))
  for (let letter = 1; letter <= 60; letter++) {
    await step(() => view.update(guarded(<Results key={letter} q={letter} />)))
    await pass(120)
  }
  await live(600)
  expect(view.text()).toBe('60')
})

testFrom(18)('forty components that each suspend inside the last all load', async () => {
  function Level({ depth }) {
    const { data } = useSuspenseFetch('/search', { query: { q: depth } })
    return depth < 40 ? <Level depth={depth + 1} /> : <>{data}</>
  }
  const view = await start(served(10, echo).client, guarded(<Level depth={1} />))
  await live(500, 10)
  expect(view.text()).toBe('40')
})

test('typing while a plain hook is woken by answers is no loop', async () => {
  const useSearch = (q) => useFetch('/search', { query: { q }, keepPreviousData: true })
  const hook = mount(served(10, echo).client, useSearch, { props: 0 })
  for (let letter = 1; letter <= 60; letter++) {
    await step(() => hook.update(letter))
    await pass(10)
  }
  expect(hook.last).toMatchObject({ data: '60', error: undefined })
})

test('each of thirty quick clicks on refetch makes a request, though all fail', async () => {
  const { client, requests } = served(5, refuse)
  const hook = mount(client, () => useFetch('/a'))
  for (let click = 0; click < 30; click++) {
    await pass(20)
    await step(() => hook.last.refetch())
  }
  expect(requests).toHaveLength(31)
})
