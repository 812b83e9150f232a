import axios from 'axios'
import { createClient } from 'fetchwell'
import { redux } from 'fetchwell/plugins'
import { store } from './store'

const api = axios.create({ baseURL: '/api' })

api.interceptors.request.use((config) => {
  const { account } = store.getState().auth
  if (account) config.headers.Authorization = `Bearer ${account.token}`
  return config
})

export const client = createClient({ baseURL: '/api', extra: { api } })

client.use(redux(store))
