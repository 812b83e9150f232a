import type { Action, Plugin, RejectedAction } from '../core'

function endingOf(action: Action): string {
  if (action.meta.requestStatus === 'fulfilled') return 'succeeded'
  const { meta } = action as RejectedAction
  return meta.condition ? 'was skipped' : meta.aborted ? 'was aborted' : 'failed'
}

/**
 * Logs one line for each finished request, with its duration. Arguments are left out, as they may hold secrets.
 * @example
 * client.use(logger())
 */
export function logger(): Plugin {
  return (client) => {
    // A list for each id, since a task's own `idGenerator` may repeat one.
    const starts = new Map<string, number[]>()
    return client.subscribe((action) => {
      const { requestId, requestStatus } = action.meta
      const type = action.type.replace(/\/\w+$/, '')
      const id = `${type} ${requestId}`
      const times = starts.get(id) ?? []
      if (requestStatus === 'pending') return void starts.set(id, [...times, performance.now()])

      const start = times.shift()
      if (!times.length) starts.delete(id)
      const ending = endingOf(action)
      const duration = start === undefined ? '' : ` in ${Math.round(performance.now() - start)} ms`
      const message = ending === 'failed' && action.error?.message
      const cause = message ? `: ${String(message).replace(/\s+/g, ' ')}` : ''
      console.log(`[fetchwell] ${type} ${ending}${duration}${cause}`)
    })
  }
}
