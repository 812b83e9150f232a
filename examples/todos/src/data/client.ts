import { configure, defaultClient, setAppState } from 'fetchwell'
import { waitForNetwork } from 'fetchwell/offline'
import { persist, syncTabs } from 'fetchwell/plugins'
import { conditions } from '../state/conditions'
import { cutNetwork, followSwitch } from '../state/network'
import { logRequests } from '../state/requestLog'
import { queue } from './outbox'

export function setUpClient() {
  configure({
    baseURL: '/api',
    headers: () => ({ 'X-Latency': String(conditions.latency), 'X-Failure': conditions.failure }),
    middleware: [logRequests, cutNetwork],
    // So that what was stored is still there to be shown, a day later and offline.
    gcTime: 86_400_000,
  })
  defaultClient.use(persist({ storage: localStorage, key: 'fetchwell-todos', headers: ['X-Total-Count'] }))
  defaultClient.use(syncTabs())
  defaultClient.use(queue)
  defaultClient.use(waitForNetwork())
  followSwitch((isOffline) => setAppState({ online: isOffline ? false : undefined }))
}
