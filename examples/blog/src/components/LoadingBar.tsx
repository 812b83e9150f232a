import { useRequests } from 'fetchwell'

export function LoadingBar() {
  // A live stream never ends, and a draft has a status of its own.
  const isBusy = useRequests({ select: (all) => all.some(({ context }) => context !== 'background') })
  return isBusy ? <div className="loading-bar" role="progressbar" aria-label="Loading" /> : null
}
