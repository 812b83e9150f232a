/** True in the build that bundlers take for a browser, which so leaves out what only React Native and Node need. */
export const isBrowserBuild: boolean = false

const isReactNative = (): boolean => !isBrowserBuild && globalThis.navigator?.product === 'ReactNative'

/** A runtime with no `document` that is neither React Native nor a web worker. */
export function isServer(): boolean {
  if (typeof document !== 'undefined' || isReactNative()) return false
  // Cloudflare's servers pose as workers. `WebSocketPair` gives them away.
  return !('importScripts' in globalThis) || 'WebSocketPair' in globalThis
}

/** A page or a web worker. */
export function isBrowser(): boolean {
  return !isServer() && !isReactNative()
}
