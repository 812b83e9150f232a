// What a component gets in a render that React has not committed yet.

import { createStore, Hydrate, useFetch, useFetchAll, useFetchState, useInfiniteFetch } from 'fetchwell'
import { useRequests, useStore, useSuspenseFetch, useSuspenseFetchAll } from 'fetchwell'
import * as React from 'react'
import { z } from 'zod'
import { guarded, Plain, start, stateOf } from '../lifecycle/support'
import { deferred, fakeTime, network } from '../support/network'
import { mount, pass, reactVersion, step, testFrom } from '../support/react'

beforeEach(fakeTime)

describe('a component that copies a result into its state while it renders', () => {
  const select = (data) => ({ ...data })
  const schema = z.object({ id: z.string() })
  const store = createStore({ '/a': [1], '/b': [2] })
  const HOOKS = {
    useStableSelect: (url) => useFetch(url, { select }).data,
    useInlineSelect: (url) => useFetch(url, { select: (data) => [data.id] }).data,
    useSelectOfProps: (url) => useFetch('/a', { select: (data) => [data.id, url] }).data,
    useSchema: (url) => useFetch(url, { schema }).data,
    useWholeResult: (url) => useFetch(url, { select }),
    useInlineInitialData: (url) => useFetch(`${url}/new`, { initialData: [url] }).data,
    useArgumentError: (url) => useFetch(`${url}/:id`).error,
    useSchemaError: (url) => useFetch(url, { schema: z.number() }).error,
    useFetchAll: (url) => useFetchAll(url === '/a' ? [url] : [url, '/a'], { select }).data,
    useResultsOfAll: (url) => useFetchAll([url]).results,
    useInfiniteFetch: (url) => useInfiniteFetch(url, { getNext: () => null, initialData: [[url]], select }).data,
    useFetchState: (url) => useFetchState(url),
    useRequests: (url) => useRequests({ select: () => [url] }),
    useStore: (url) => useStore(store, (state) => ({ list: state[url] })),
    ...(reactVersion > 17 && {
      useSuspenseFetch: (url) => useSuspenseFetch(url, { select }).data,
      useSuspenseFetchAll: (url) => useSuspenseFetchAll([url], { select }).data,
    }),
  }

  test.each(Object.keys(HOOKS))('renders once more with %s, on a mount and on a new key', async (name) => {
    const { client } = network()
    for (const id of ['/a', '/b']) client.setData(id, { id })
    const copies = []
    function useCopy(url) {
      const value = HOOKS[name](url)
      const [last, setLast] = React.useState()
      if (value !== last) setLast((copies.push(value), value))
    }
    const hook = mount(client, useCopy, { props: '/a' })
    await step()
    expect(copies).toHaveLength(1)
    await step(() => hook.update('/b'))
    expect(copies).toHaveLength(2)
  })
})

describe('a page that a transition mounts under <Hydrate>, with newer data for a key on screen', () => {
  async function navigate(useData, prepare?) {
    const { client, requests } = network()
    client.setData('/a', ['old'])
    const code = deferred()
    const Lazy = React.lazy(() => code.promise as never)
    const state = stateOf({ '/a': ['new'] })
    const seen = new Set()
    function Form() {
      const data = useData()
      seen.add(data)
      return <>form {React.useState(data)[0]}</>
    }
    let go
    function App() {
      const [isNext, setNext] = React.useState(false)
      go = () => React.startTransition(() => setNext(true))
      if (!isNext) return <Plain />
      return (
        <Hydrate state={state}>
          <Hydrate state={null}>
            <Form />
          </Hydrate>
          <Lazy />
        </Hydrate>
      )
    }
    const view = await start(client, guarded(<App />))
    await pass(60_000)
    await step(() => prepare?.(client))
    await step(go)
    return { client, requests, view, seen, commit: () => step(() => code.resolve({ default: () => null })) }
  }

  testFrom(18).each([
    ['useFetch', () => useFetch('/a').data],
    ['useSuspenseFetch', () => useSuspenseFetch('/a').data],
    ['useFetchState', () => useFetchState('/a').data],
  ])('starts on the new data with %s, and the old page keeps its own until then', async (_, useData) => {
    const { client, requests, view, seen, commit } = await navigate(useData)
    const dialog = mount(client, () => useFetch('/a', { staleTime: Infinity }))
    expect([view.text(), dialog.renders.map(({ data }) => data)]).toEqual(['old', [['old']]])
    await commit()
    expect([view.text(), dialog.last.data, [...seen], requests]).toEqual(['form new', ['new'], [['new']], []])
  })

  testFrom(18)('starts on a pending optimistic change, which the state does not replace', async () => {
    const edit = (client) => client.run('PUT /a', { optimistic: (patch) => patch('/a', () => ['edited']) })
    const { view, commit } = await navigate(function useData() {
      return useFetch('/a').data
    }, edit)
    await commit()
    expect(view.text()).toBe('form edited')
  })

  testFrom(18)("never shows the state's data after a reset", async () => {
    const { client, view, commit } = await navigate(function useData() {
      return useFetch('/a').data
    })
    await step(() => client.reset())
    await commit()
    expect(view.text()).toBe('form ')
  })
})
