// What tabs tell each other. A message is only a reason to look at the storage, so one that is lost or late does no harm.

import type { Answer } from './deliveries'
import type { Row } from './item'

export interface Message {
  /** The id of the storage's head. Outboxes with one key may still have different storages. */
  from?: string
  /** Storage has changed. */
  wrote?: true
  delivered?: Row
  answer?: Answer
  /** Asks whether an owner's sender is alive, and says so. */
  ping?: string
  pong?: string
}

export class Tabs {
  private channel: BroadcastChannel | undefined

  constructor(
    name: string,
    private readonly idOf: () => string,
    onMessage: (message: Message) => void,
  ) {
    if (typeof BroadcastChannel === 'undefined') return
    const channel = (this.channel = new BroadcastChannel(name))
    channel.onmessage = ({ data }: MessageEvent<Message | null>) => data && onMessage(data)
    // An open channel would keep a test run alive.
    ;(channel as { unref?(): void }).unref?.()
  }

  get isOpen(): boolean {
    return !!this.channel
  }

  post(message: Message): void {
    try {
      this.channel?.postMessage({ ...message, from: this.idOf() })
    } catch {
      // An answer that cannot be cloned. The other tabs read their entries again instead.
    }
  }

  close(): void {
    this.channel?.close()
    this.channel = undefined
  }
}
