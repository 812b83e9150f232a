import { defaultClient, useFetch } from 'fetchwell'

export function create(client = defaultClient) {
  client.reset()
  return {
    useItem(id) {
      const { loading, error, data } = useFetch(`/items/${id}`, { staleTime: Infinity })
      return { waiting: loading, error, data }
    },
    useItemWithQuery(id) {
      const { loading, error, data } = useFetch('/items/:id', {
        params: { id },
        query: { expand: 'owner', limit: 20 },
        staleTime: Infinity,
      })
      return { waiting: loading, error, data }
    },
    write: (id, item) => client.setData(`/items/${id}`, item),
    invalidate: (id) => client.invalidate(`/items/${id}`),

    useList: () => useFetch('/list', { staleTime: Infinity }).data,
    invalidateList: () => client.invalidate('/list'),
  }
}
