import { useFetch } from 'fetchwell'
import { provided } from './provided.jsx'

export function create() {
  const { client, Provider } = provided()
  return {
    Provider,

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
