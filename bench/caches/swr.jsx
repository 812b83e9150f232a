import { useImperativeHandle } from 'react'
import useSWR, { SWRConfig, useSWRConfig } from 'swr'
import { getJson } from './get-json.mjs'
import { renamed } from './renamed.mjs'

const getWithQuery = ([path, id, query]) => getJson(`${path}/${id}?${new URLSearchParams(query)}`)

function Mutator({ ref }) {
  const { mutate } = useSWRConfig()
  useImperativeHandle(ref, () => mutate, [mutate])
  return null
}

export function create() {
  const config = { provider: () => new Map() }
  const mutate = { current: null }
  return {
    Provider: ({ children }) => (
      <SWRConfig value={config}>
        <Mutator ref={mutate} />
        {children}
      </SWRConfig>
    ),

    useItem(id) {
      const { isLoading, error, data } = useSWR(`/items/${id}`, getJson, { revalidateIfStale: false })
      return { waiting: isLoading, error, data }
    },
    useItemWithQuery(id) {
      const { isLoading, error, data } = useSWR(['/items', id, { expand: 'owner', limit: 20 }], getWithQuery, {
        revalidateIfStale: false,
      })
      return { waiting: isLoading, error, data }
    },
    write: (id, item) => mutate.current(`/items/${id}`, item, { revalidate: false }),
    invalidate: (id) => mutate.current(`/items/${id}`),

    useList: () => useSWR('/list', getJson, { revalidateIfStale: false }).data,
    invalidateList: () => mutate.current('/list'),
    rename: (id, title) => mutate.current('/list', (list) => renamed(list, id, title), { revalidate: false }),
  }
}
