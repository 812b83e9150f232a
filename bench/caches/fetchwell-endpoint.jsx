import { endpoint, useFetch } from 'fetchwell'
import { create as createOnUrls } from './fetchwell.jsx'

const getItem = endpoint('/items/:id', { staleTime: Infinity })

export function create() {
  return {
    ...createOnUrls(),
    useItemWithQuery(id) {
      const { loading, error, data } = useFetch(getItem({ params: { id }, query: { expand: 'owner', limit: 20 } }))
      return { waiting: loading, error, data }
    },
  }
}
