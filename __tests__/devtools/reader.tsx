import { useFetch } from 'fetchwell'

/** Shows what a hook has: `loading`, the name of its error, or its data as JSON. */
export function Reader({ source, ...options }) {
  const { loading, error, data } = useFetch(source, options)
  return <p>{loading ? 'loading' : error ? error.name : JSON.stringify(data)}</p>
}
