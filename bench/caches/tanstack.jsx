import { notifyManager, QueryClient, QueryClientProvider, useQuery } from '@tanstack/react-query'
import { getJson } from './get-json.mjs'
import { renamed } from './renamed.mjs'

// By default it notifies from a timer, whose clamp would be most of what is measured.
notifyManager.setScheduler(queueMicrotask)

export function create() {
  const client = new QueryClient()
  return {
    Provider: ({ children }) => <QueryClientProvider client={client}>{children}</QueryClientProvider>,

    useItem(id) {
      const { isPending, error, data } = useQuery({
        queryKey: ['items', id],
        queryFn: () => getJson(`/items/${id}`),
        staleTime: Infinity,
      })
      return { waiting: isPending, error, data }
    },
    useItemWithQuery(id) {
      const query = { expand: 'owner', limit: 20 }
      const { isPending, error, data } = useQuery({
        queryKey: ['items', id, query],
        queryFn: () => getJson(`/items/${id}?${new URLSearchParams(query)}`),
        staleTime: Infinity,
      })
      return { waiting: isPending, error, data }
    },
    write: (id, item) => client.setQueryData(['items', id], item),
    invalidate: (id) => client.invalidateQueries({ queryKey: ['items', id] }),

    useList: () => useQuery({ queryKey: ['list'], queryFn: () => getJson('/list'), staleTime: Infinity }).data,
    invalidateList: () => client.invalidateQueries({ queryKey: ['list'] }),
    rename: (id, title) => client.setQueryData(['list'], (list) => renamed(list, id, title)),
  }
}
