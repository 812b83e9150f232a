import { useSyncExternalStore } from 'react'
import { getJson } from './get-json.mjs'
import { renamed } from './renamed.mjs'

/** What React and `fetch` cost by themselves: a cache with no errors, staleness, cancellation or collection. */
export function create() {
  const entries = new Map()

  function createEntry(url) {
    const listeners = new Set()
    let data
    let request
    const entry = {
      get: () => data,
      set(next) {
        data = next
        for (const listener of listeners) listener()
      },
      load: () => getJson(url).then(entry.set),
      subscribe(listener) {
        listeners.add(listener)
        request ??= entry.load()
        return () => listeners.delete(listener)
      },
    }
    entries.set(url, entry)
    return entry
  }

  function useUrl(url) {
    const entry = entries.get(url) ?? createEntry(url)
    const data = useSyncExternalStore(entry.subscribe, entry.get)
    return { waiting: !data, error: undefined, data }
  }

  return {
    useItem: (id) => useUrl(`/items/${id}`),
    useItemWithQuery(id) {
      const query = { expand: 'owner', limit: 20 }
      return useUrl(`/items/${id}?expand=${query.expand}&limit=${query.limit}`)
    },
    write: (id, item) => entries.get(`/items/${id}`).set(item),
    invalidate: (id) => entries.get(`/items/${id}`).load(),

    useList: () => useUrl('/list').data,
    invalidateList: () => entries.get('/list').load(),
    rename(id, title) {
      const list = entries.get('/list')
      list.set(renamed(list.get(), id, title))
    },
  }
}
