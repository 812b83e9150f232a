import { defaultClient, useInfiniteFetch } from 'fetchwell'
import { entity } from 'fetchwell/entities'
import { devtools } from 'fetchwell/plugins'

const item = entity('items', { relations: { owner: entity('users') } })
const getNext = (_, { pages }) => ({ query: { page: pages.length } })

export function create() {
  defaultClient.reset()
  return {
    installDevtools: () => defaultClient.use(devtools()),
    load: (id) => defaultClient.fetch(`/items/${id}`).unwrap(),
    usePages: (isNormalized) => useInfiniteFetch('/pages', { getNext, normalize: isNormalized ? item : undefined }),
  }
}
