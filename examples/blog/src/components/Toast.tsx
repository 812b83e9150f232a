import { createStore, useStore } from 'fetchwell'
import { client } from '../api/client'

const toast = createStore({ message: '', failedType: '' })
let timer: number | undefined

export const dismissToast = () => void (toast.message = '')

/** `failedType` is the type of the request that the message is about. */
export function showToast(message: string, failedType = '') {
  Object.assign(toast, { message, failedType })
  clearTimeout(timer)
  timer = window.setTimeout(dismissToast, 8000)
}

// The message is out of date once such a request is made again. If that fails too, it comes back.
client.subscribe(({ type }) => type === `${toast.failedType}/pending` && dismissToast())

export function Toast() {
  const { message } = useStore(toast)
  if (!message) return null
  return (
    <div className="toast">
      <p role="alert">{message}</p>
      <button onClick={dismissToast}>Dismiss</button>
    </div>
  )
}
