// What an add-on asks before it sends or stores: has another tab changed the user? `syncTabs` gives the answer.

export interface Session {
  /** Names the last `reset` that this client knows of, in any tab. It is 0 before the first. */
  readonly id: number
  /** Whether the client is in the `reset` by which it follows another tab. */
  readonly isFollowing: boolean
  /**
   * Resets the client at once if another tab has had a reset that it has missed. It gives a promise while this tab has
   * heard of a reset but cannot yet see what was written before it, such as a token. Send and store nothing till then.
   */
  catchUp(): Promise<void> | undefined
}

/** By client. One without `syncTabs` has none. */
export const sessions = /*#__PURE__*/ new WeakMap<object, Session>()

export function catchUp(client: object): Promise<void> | undefined {
  return sessions.get(client)?.catchUp()
}
