import { useFetch } from 'fetchwell'
import { entity, table, useEntity } from 'fetchwell/entities'
import { provided } from './provided.jsx'

const item = entity('items')
const idsOf = (list) => list.map(({ id }) => id)

export function create() {
  const { client, Provider } = provided()
  return {
    Provider,
    useList: () => useFetch('/list', { normalize: item, staleTime: Infinity }).data,
    useIds: () => useFetch('/list', { normalize: item, select: idsOf, staleTime: Infinity }).data,
    useEntity: (id) => useEntity(item, id),
    rename: (id, title) => table(item, client).updateOne({ id, changes: { title } }),
  }
}
