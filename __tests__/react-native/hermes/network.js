// The native side of React Native's `fetch`. Hermes has no sockets, so a function stands in for the server.
/* global device, nativeModuleProxy */
import emitter from 'react-native/Libraries/EventEmitter/RCTDeviceEventEmitter'

const bodies = []
const utf8Of = (text) => unescape(encodeURIComponent(text))

function toBase64(bytes) {
  const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
  const bits = [...bytes].map((byte) => byte.charCodeAt(0).toString(2).padStart(8, '0')).join('')
  const digits = (bits.match(/.{1,6}/g) ?? []).map((six) => DIGITS[parseInt(six.padEnd(6, '0'), 2)]).join('')
  return digits.padEnd(Math.ceil(digits.length / 4) * 4, '=')
}

Object.assign(nativeModuleProxy.FileReaderModule, {
  readAsText: async ({ blobId }) => bodies[blobId],
  readAsDataURL: async ({ blobId }) => `data:application/octet-stream;base64,${toBase64(utf8Of(bodies[blobId]))}`,
})

/** `answer(request)` gives the JSON of a response, or `undefined` if the device is to have no network. */
export function serve(answer) {
  nativeModuleProxy.Networking.abortRequest = () => {}
  nativeModuleProxy.Networking.sendRequest = ({ method, url, headers, data }, started) => {
    const request = { method, url, headers, body: data.string && JSON.parse(data.string) }
    const id = device.requests.push(request)
    started(id)
    setTimeout(() => {
      bodies[id] = JSON.stringify(answer(request))
      if (!bodies[id]) return emitter.emit('didCompleteNetworkResponse', [id, 'The device is offline.', false])
      emitter.emit('didReceiveNetworkResponse', [id, 200, { 'content-type': 'application/json' }, url])
      emitter.emit('didReceiveNetworkData', [id, { blobId: String(id), offset: 0, size: utf8Of(bodies[id]).length }])
      emitter.emit('didCompleteNetworkResponse', [id, '', false])
    }, 50)
  }
}
