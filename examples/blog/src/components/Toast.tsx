import { createStore, useStore } from 'fetchwell'

const toast = createStore({ message: '' })
let timer: number | undefined

const dismiss = () => void (toast.message = '')

export function showToast(message: string) {
  toast.message = message
  clearTimeout(timer)
  timer = window.setTimeout(dismiss, 8000)
}

export function Toast() {
  const { message } = useStore(toast)
  if (!message) return null
  return (
    <div className="toast">
      <p role="alert">{message}</p>
      <button onClick={dismiss}>Dismiss</button>
    </div>
  )
}
