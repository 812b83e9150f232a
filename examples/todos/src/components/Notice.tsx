import { useStore } from 'fetchwell'
import { notice } from '../state/notice'

export function Notice() {
  const current = useStore(notice, (state) => state.current)
  if (!current) return null
  return (
    <div className="notice problem" role="alert">
      <p>
        <b>{current.summary}, so it was rolled back.</b>
        <br />
        {current.cause}
      </p>
      <button onClick={notice.dismiss}>Dismiss</button>
    </div>
  )
}
