// An app set up as docs/auth.md says. `?storage=idb` keeps its cache in IndexedDB, and `?alone` leaves out syncTabs.
import { createClient, watch } from 'fetchwell/core'
import { indexedDbStorage } from 'fetchwell/offline'
import { persist, syncTabs } from 'fetchwell/plugins'

const query = new URLSearchParams(location.search)
const client = createClient({
  baseURL: '/api',
  retry: 0,
  staleTime: Infinity,
  headers: () => ({ authorization: localStorage.getItem('token') }),
})
client.use(persist({ storage: query.get('storage') === 'idb' ? indexedDbStorage() : localStorage }))
if (!query.has('alone')) client.use(syncTabs())

/** Every user that the tab has shown. */
const shown = []

Object.assign(window, {
  client,
  shown,
  showUser: () =>
    void watch(client, '/me', ({ data, error }) => {
      document.querySelector('main').textContent = data ?? error?.name ?? 'loading'
      if (data && data !== shown.at(-1)) shown.push(data)
    }),
  changeUser(token) {
    if (token) localStorage.setItem('token', token)
    else localStorage.removeItem('token')
    client.reset()
  },
  /** The stored entries. */
  async stored() {
    if (query.get('storage') !== 'idb') return JSON.parse(localStorage.getItem('fetchwell'))?.entries ?? []
    const resultOf = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
    const database = await resultOf(indexedDB.open('fetchwell-cache'))
    const rows = await resultOf(database.transaction('entries').objectStore('entries').getAll())
    database.close()
    return rows.map(({ entry }) => entry)
  },
})
