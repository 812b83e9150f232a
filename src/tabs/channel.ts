// Messages between tabs. One can arrive before a write to `localStorage` that its sender made first, it reaches a page
// that is frozen, and it may miss one in the back/forward cache.

export interface Channel<Message> {
  /** Returns whether the message went. It does not once the channel is closed, or if it cannot be cloned. */
  post(message: Message): boolean
  close(): void
}

/** Gives nothing where there is no `BroadcastChannel`. Anybody may post on a name, so any field may be missing. */
export function openChannel<Message extends object>(
  name: string,
  onMessage: (message: Partial<Message>) => void,
): Channel<Message> | undefined {
  if (typeof BroadcastChannel === 'undefined') return
  const channel = new BroadcastChannel(name)
  channel.onmessage = ({ data }: MessageEvent<Message | null>) => data && onMessage(data)
  // An open channel would keep a Node process alive.
  ;(channel as { unref?(): void }).unref?.()
  return {
    post(message) {
      try {
        channel.postMessage(message)
        return true
      } catch {
        return false
      }
    },
    close: () => channel.close(),
  }
}
