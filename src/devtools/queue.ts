/** One call in an outbox. */
export interface QueueItem {
  readonly id: string
  readonly name: string
  readonly input: unknown
  readonly status: string
  readonly attempts: number
  readonly error?: { readonly name: string; readonly message: string } | undefined
  readonly durable: boolean
}

/** What the panel uses of an outbox. It is spelt out here, so that the panel loads nothing of `fetchwell/offline`. */
export interface Queue {
  getState(): { readonly status: string; readonly items: readonly QueueItem[] }
  retry(id: string): unknown
  discard(id: string): unknown
  resume(): unknown
}
