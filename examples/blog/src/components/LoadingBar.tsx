import { useRequests } from 'fetchwell'

export function LoadingBar() {
  // A live stream is in flight for as long as its page is open, so it does not count.
  const isBusy = useRequests({ select: (all) => all.some(({ context }) => context !== 'live') })
  return isBusy ? <div className="loading-bar" role="progressbar" aria-label="Loading" /> : null
}
