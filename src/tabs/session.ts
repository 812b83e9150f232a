// What an add-on asks before it sends or stores: has another tab changed the user? `syncTabs` gives the answer.

export interface Session {
  /** The reset of another tab that the client is repeating at this moment. */
  readonly repeating: Partial<Reset> | undefined
  catchUp(): Promise<void> | undefined
}

/** By client. One without `syncTabs` has none. */
export const sessions = /*#__PURE__*/ new WeakMap<object, Session>()

/**
 * Resets the client at once if it has missed another tab's reset. It gives a promise while this tab has heard of a
 * reset but cannot yet see what was written before it, such as a token. Send and store nothing until then.
 */
export function catchUp(client: object): Promise<void> | undefined {
  return sessions.get(client)?.catchUp()
}

/** The key in `localStorage` that holds the last reset of any tab. */
export const LAST_RESET = 'fetchwell-reset'

/** @external */
export interface Reset {
  /** Later resets have higher ids. It is 0 if none is known. */
  id: number
  refetch?: boolean
}

/** The last reset that this tab can see, or the one in a `storage` event's text. */
export function lastReset(text?: string | null): Reset {
  try {
    const reset = JSON.parse(text ?? localStorage.getItem(LAST_RESET)!) as Reset
    if (reset.id > 0) return reset
  } catch {
    // There is none, or no `localStorage`.
  }
  return { id: 0 }
}
