import { configure, defaultClient } from 'fetchwell'
import { persist, syncTabs } from 'fetchwell/plugins'
import { conditions } from '../state/conditions'
import { logRequests } from '../state/requestLog'

export function setUpClient() {
  configure({
    baseURL: '/api',
    headers: () => ({ 'X-Latency': String(conditions.latency), 'X-Failure': conditions.failure }),
    middleware: [logRequests],
  })
  defaultClient.use(persist({ storage: localStorage, key: 'fetchwell-todos', headers: ['X-Total-Count'] }))
  defaultClient.use(syncTabs())
}
