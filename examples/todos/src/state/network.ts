import { createStore, useRequests } from 'fetchwell'

const KEY = 'fetchwell-todos-offline'

/** The Offline switch. It is stored, so that it holds across a reload and in every tab. */
export const network = createStore({
  isOffline: localStorage.getItem(KEY) === 'true',
  setOffline(isOffline: boolean) {
    localStorage.setItem(KEY, String(isOffline))
    dispatchEvent(new StorageEvent('storage', { key: KEY }))
  },
})

/** Calls the listener now, and whenever any tab moves the switch. */
export function followSwitch(listener: (isOffline: boolean) => void) {
  addEventListener('storage', ({ key }) => {
    if (key !== KEY) return
    network.isOffline = localStorage.getItem(KEY) === 'true'
    listener(network.isOffline)
  })
  listener(network.isOffline)
}

/** Whether a read has failed for lack of a network, and so waits for one. */
export function useIsPaused() {
  return useRequests({
    kind: 'read',
    select: (reads) => (network.isOffline || !navigator.onLine) && reads.some(({ failures }) => failures > 0),
  })
}

/** Client middleware that fails as `fetch` does without a network. */
export async function cutNetwork(request: Request, next: (request: Request) => Promise<Response>) {
  if (network.isOffline) throw new TypeError('The Offline switch is on')
  return next(request)
}
