/** Calls `abort` when a signal fires, or now if it has. Returns the way to stop listening. */
export function onAbort(signal: AbortSignal | null | undefined, abort: (reason?: string) => void): () => void {
  const listener = (): void => abort(typeof signal?.reason === 'string' ? signal.reason : undefined)
  if (signal?.aborted) listener()
  else signal?.addEventListener('abort', listener)
  return () => signal?.removeEventListener('abort', listener)
}
