import { createClient, endpoint, watch } from 'fetchwell/core'
import { outbox } from 'fetchwell/offline'

const listNotes = endpoint('/notes')
const addNote = endpoint('POST /notes', {
  optimistic: (patch, { body }, { requestId }) => patch(listNotes, (notes) => [...notes, { id: requestId, ...body }]),
  idOf: (note) => note.id,
  invalidates: listNotes,
})
const addFile = endpoint('POST /files')

const client = createClient({ baseURL: '/api' })
const storage = location.search === '?localStorage' ? localStorage : undefined
const queue = outbox({ updates: { addNote, addFile }, owner: () => 'me', storage })
const doubled = []
client.use(queue)
watch(client, listNotes, ({ data = [] }) => {
  if (new Set(data.map(({ text }) => text)).size < data.length) doubled.push(data)
})

window.app = {
  queue,
  doubled,
  notes: () => client.getData(listNotes),
  add: (text) => queue.stored(client.run(addNote({ body: { text } }))),
  upload() {
    const body = new FormData()
    body.append('file', document.querySelector('input').files[0])
    return queue.stored(client.run(addFile({ body })))
  },
}
