// Notes of several users. The query says where the outbox is, whether the cache is shared, and which release runs.
import { createClient, endpoint, watch } from 'fetchwell/core'
import { indexedDbStorage, outbox } from 'fetchwell/offline'
import { persist, syncTabs } from 'fetchwell/plugins'

const query = new URLSearchParams(location.search)
const isLocal = query.get('storage') === 'localStorage'
const library = query.has('released')
  ? new Function(`${await (await fetch('/api/released.js')).text()}; return released`)()
  : { createClient, endpoint, watch, outbox }

/** A token is a user's name and the number of the sign-in. */
const token = () => localStorage.getItem('token') ?? 'ann 0'
const user = () => token().split(' ')[0]

const listNotes = library.endpoint('/notes')
const changing = (patch, change) => patch(listNotes, (list) => ({ ...list, notes: change(list.notes) }))
const addNote = library.endpoint('POST /notes', {
  optimistic: (patch, { body }, { requestId }) => changing(patch, (notes) => [...notes, { ...body, id: requestId }]),
  idOf: (note) => note.id,
  invalidates: listNotes,
})
const editNote = library.endpoint('PATCH /notes/:id', {
  optimistic: (patch, { params, body }) =>
    changing(patch, (notes) => notes.map((note) => (note.id === params.id ? { ...note, edit: body.text } : note))),
})

const client = library.createClient({ baseURL: '/api', headers: () => ({ authorization: token() }), retry: 50 })
const queue = library.outbox({
  updates: { addNote, editNote },
  owner: user,
  storage: isLocal ? localStorage : undefined,
  maxAttempts: 1000,
})
if (query.has('shared')) {
  client.use(syncTabs())
  client.use(persist({ storage: isLocal ? localStorage : indexedDbStorage() }))
}
client.use(queue)

/** The last sign-in that this page has been told of. Nothing from before it may show. */
let signIn = Number(token().split(' ')[1])
const problems = []
function check() {
  const list = client.getData(listNotes)
  if (!list) return
  const { notes } = list
  if (list.signIn < signIn) problems.push(`sign-in ${list.signIn} shows after ${signIn}`)
  // Between a new token and its reset, the next user's items may lie on the last one's list.
  if (list.user === user() && notes.some(({ by }) => by !== list.user))
    problems.push(`${list.user} is shown another's note`)
  if (new Set(notes.map(({ text }) => text)).size < notes.length) problems.push(`twice: ${JSON.stringify(notes)}`)
  signIn = Math.max(signIn, list.signIn)
}
addEventListener('storage', ({ key, newValue }) => {
  if (key !== 'signed in') return
  signIn = Math.max(signIn, Number(newValue))
  check()
})
if (!query.has('blind')) library.watch(client, listNotes, check)

const page = Math.random().toString(36).slice(2)
const runs = []
function write(text, source) {
  const body = { text, by: user(), page, turn: runs.length }
  const run = client.run(source(body))
  runs.push(run)
  return queue.stored(run).then((isStored) => ({ ...body, isStored }))
}

window.app = {
  queue,
  problems,
  list: () => client.getData(listNotes),
  add: (text) => write(text, (body) => addNote({ body })),
  edit(text, fraction) {
    const notes = client.getData(listNotes)?.notes.filter(({ by }) => by === user()) ?? []
    const note = notes[Math.floor(fraction * notes.length)]
    return note && write(text, (body) => editNote({ params: { id: note.id }, body }))
  },
  errors: async () => (await Promise.all(runs)).flatMap(({ error }) => error?.message ?? []),
  signIn(name, number) {
    localStorage.setItem('token', `${name} ${number}`)
    client.reset()
    signIn = number
    localStorage.setItem('signed in', number)
  },
}
