import { fetcher } from 'fetchwell'

/** Reloads whichever mounted hook is named `GetTodos`, with no props or context between them. */
export function Refresh() {
  return <button onClick={() => fetcher.GetTodos.refetch()}>Refresh</button>
}
