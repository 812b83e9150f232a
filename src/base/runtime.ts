/** A runtime with no `document` that is neither React Native nor a web worker. */
export function isServer(): boolean {
  if (typeof document !== 'undefined' || globalThis.navigator?.product === 'ReactNative') return false
  // Cloudflare's servers pose as workers. `WebSocketPair` gives them away.
  return !('importScripts' in globalThis) || 'WebSocketPair' in globalThis
}

/** A page or a web worker. */
export function isBrowser(): boolean {
  return !isServer() && globalThis.navigator?.product !== 'ReactNative'
}

/** True in the build that bundlers take for a browser, which so leaves out what only React Native and Node need. */
export const isBrowserBuild: boolean = false
