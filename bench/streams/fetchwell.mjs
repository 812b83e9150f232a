import { useFetch } from 'fetchwell'
import { stream } from 'fetchwell/streams'
import { provided } from '../caches/provided.jsx'

const text = stream('/text', { initial: '', reduce: (all, event) => all + event.text })
const list = stream('/list')
const latest = stream('/latest', {
  live: true,
  initial: {},
  reduce: (all, event) => ({ ...all, [event.id % 10]: event.id }),
})

export function create() {
  return {
    Provider: provided().Provider,
    useText: () => useFetch(text).data,
    useList: () => useFetch(list).data,
    useLatest: () => useFetch(latest).data,
  }
}
