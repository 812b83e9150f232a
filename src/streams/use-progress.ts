// As a namespace, since a server component's React has no `useState` to import, and this entry must load there.
import * as React from 'react'
import type { Progress } from './types'
import { createTracking, NOT_BEGUN, trackerOf } from './progress'

/**
 * Gives a tracker for the request option `progress`. The component renders as it moves.
 * @example
 * function Upload({ file }: { file: File }) {
 *   const progress = useProgress()
 *   const [upload, { loading }] = useUpdate('POST /files', { progress })
 *   if (loading) return <progress value={progress.fraction} />
 *   return <button onClick={() => upload({ body: file })}>Upload</button>
 * }
 */
export function useProgress(): Progress {
  const [state, setState] = React.useState(NOT_BEGUN)
  const [own] = React.useState(() => ({
    latest: NOT_BEGUN,
    isGone: false,
    tracking: createTracking((next) => {
      own.latest = next
      // An upload outlives its component, and React 17 complains of state that is set then.
      if (!own.isGone) setState(next)
    }),
  }))
  React.useEffect(() => {
    own.isGone = false
    // A hidden <Activity> has missed what happened meanwhile.
    setState(own.latest)
    return () => void (own.isGone = true)
  }, [own])
  return React.useMemo(() => trackerOf(own.tracking, state), [own, state])
}
