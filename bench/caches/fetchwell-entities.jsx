import { defaultClient, useFetch } from 'fetchwell'
import { entity, table, useEntity } from 'fetchwell/entities'

const item = entity('items')
const idsOf = (list) => list.map(({ id }) => id)

export function create() {
  defaultClient.reset()
  return {
    useList: () => useFetch('/list', { normalize: item, staleTime: Infinity }).data,
    useIds: () => useFetch('/list', { normalize: item, select: idsOf, staleTime: Infinity }).data,
    useEntity: (id) => useEntity(item, id),
    rename: (id, title) => table(item).updateOne({ id, changes: { title } }),
  }
}
