import { useSuspenseFetch } from 'fetchwell'
import { openapi } from 'fetchwell/openapi'
import { typeOf } from './support'
import type { paths } from './support-paths'

const api = openapi<paths>()
const names = api<'GET /pet:search', string[]>('GET /pet:search', { type: 'json' })

export function useNames() {
  typeOf(useSuspenseFetch(names).data).is<string[]>()
}
