import { createStore } from 'fetchwell'

/** The latest update that was rolled back. */
export const notice = createStore({
  current: null as { summary: string; cause: string } | null,
  show(summary: string, error: Error) {
    notice.current = { summary, cause: error.message }
  },
  dismiss() {
    notice.current = null
  },
})
