// A note in a controlled input. The address says how long to `wait`, and whether there is an `outbox`.
import { configure, defaultClient, endpoint, useFetch } from 'fetchwell'
import { useAutosave } from 'fetchwell/autosave'
import { outbox } from 'fetchwell/offline'
import { syncTabs } from 'fetchwell/plugins'
import { StrictMode, useSyncExternalStore } from 'react'
import { createRoot } from 'react-dom/client'

const search = new URLSearchParams(location.search)
const wait = Number(search.get('wait'))

const token = () => localStorage.getItem('token') ?? 'token'

const getNote = endpoint('/note')
const editNote = endpoint('PATCH /note', {
  optimistic: (patch, { body }) => patch(getNote, (note) => ({ ...note, ...body })),
  onSuccess: (note, _, { client }) => client.setData(getNote, note),
  invalidates: getNote,
})

// The steps that an app commonly has between a call and its `fetch`.
configure({
  baseURL: '/api',
  headers: async () => ({ authorization: `Bearer ${token()}` }),
  middleware: search.has('middleware') ? [(request, next) => next(request)] : [],
})
defaultClient.use(syncTabs())
if (search.has('outbox')) defaultClient.use(outbox({ updates: { editNote }, owner: () => 'me' }))

function Editor() {
  const { data: note } = useFetch(getNote)
  const [save, { status }] = useAutosave(editNote, { wait, maxWait: wait })
  return (
    note && (
      <>
        <textarea value={note.text} onChange={(event) => save({ text: event.target.value })} />
        <output>{status}</output>
      </>
    )
  )
}

const onStorage = (listener) => (addEventListener('storage', listener), () => removeEventListener('storage', listener))

/** Keyed on its user, whom another tab may change. */
const App = () => <Editor key={useSyncExternalStore(onStorage, token)} />

window.logIn = async (user, pause) => {
  localStorage.setItem('token', user)
  await new Promise((resolve) => setTimeout(resolve, pause))
  defaultClient.reset()
}

createRoot(document.getElementById('root')).render(
  <StrictMode>
    <App />
  </StrictMode>,
)
