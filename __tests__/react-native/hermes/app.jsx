// The scenarios of `hermes.test.mjs`. Each returns what its user saw.
/* global device, HermesInternal */
import { configure, createClient, createStore, createTask, endpoint, useFetch, useStore, useUpdate } from 'fetchwell'
import { outbox } from 'fetchwell/offline'
import { persist } from 'fetchwell/plugins'
import { stream } from 'fetchwell/streams'
import { create } from 'react-test-renderer'
import { serve } from './network.js'

const baseURL = 'https://api.example.com'
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

/** Like AsyncStorage. */
const storage = {
  getItem: async (key) => device.disk[key] ?? null,
  setItem: async (key, value) => void (device.disk[key] = value),
  removeItem: async (key) => void delete device.disk[key],
}

const listNotes = endpoint('/notes')
const addNote = endpoint('POST /notes', {
  optimistic: (patch, { body }, { requestId }) => patch(listNotes, (notes) => [...notes, { ...body, id: requestId }]),
  idOf: (note) => note.id,
  invalidates: listNotes,
})

function serveNotes() {
  const notes = [{ id: 1, text: 'Zoë' }]
  serve(({ method, body }) => (method === 'GET' ? notes : notes[notes.push({ id: 2, text: `${body.text}!` }) - 1]))
}

const textOf = (notes) => notes?.map(({ text }) => text).join()

/** Mounts a component that shows what `useText` returns, and gives the list of the texts that it shows. */
function show(useText) {
  const texts = []
  function Screen() {
    const text = useText()
    if (text !== texts[texts.length - 1]) texts.push(text)
    return text
  }
  create(<Screen />)
  return texts
}

function openOutbox() {
  const client = createClient({ baseURL })
  const queue = outbox({ updates: { addNote }, owner: () => 'me', storage })
  client.use(queue)
  return { client, queue }
}

const SCENARIOS = {
  engine: async () => [
    HermesInternal.getRuntimeProperties()['OSS Release Version'],
    typeof Symbol.asyncIterator,
    fetch.polyfill,
  ],

  async store() {
    const store = createStore({
      tags: ['a'],
      add(tag) {
        this.tags.push(tag)
      },
    })
    const texts = show(() => useStore(store).tags.join())
    await pause(100)
    const { add } = store
    add('b')
    await pause(100)
    return texts
  },

  async update() {
    serveNotes()
    configure({ baseURL })
    let add
    const texts = show(() => {
      add = useUpdate(addNote)[0]
      const { data, error } = useFetch(listNotes)
      return error?.message ?? textOf(data) ?? 'Loading'
    })
    await pause(1000)
    await add({ body: { text: 'New' } }).unwrap()
    await pause(1000)
    return texts
  },

  async stream() {
    async function* words() {
      for (const word of ['One', ' two']) yield await pause(500).then(() => word)
    }
    const answer = stream(createTask('words', words), { initial: '', reduce: (text, word) => text + word })
    const texts = show(() => {
      const { data, error } = useFetch(answer())
      return error?.message ?? (data || 'Waiting')
    })
    await pause(2000)
    return texts
  },

  async persist() {
    serveNotes()
    const client = createClient({ baseURL })
    client.use(persist({ storage }))
    await pause(1000)
    const restored = textOf(client.getData(listNotes)) ?? null
    if (!restored) await client.fetch(listNotes).unwrap()
    await pause(5000)
    return restored
  },

  async queueOffline() {
    serve(() => undefined)
    const { client, queue } = openOutbox()
    const isStored = await queue.stored(client.run(addNote({ body: { text: 'Later' } })))
    await pause(500)
    return [isStored, queue.getState().items.length]
  },

  async sendQueued() {
    serveNotes()
    const { queue } = openOutbox()
    await pause(120_000)
    return queue.getState().items.length
  },
}

export const start = () =>
  SCENARIOS[device.scenario]().then(
    (result) => (device.result = result),
    (error) => (device.failure = error.stack),
  )
