// A long page with a stored cache, entities and an outbox, so that the panel has all its tabs.
import { createClient, endpoint, FetchProvider, useFetch } from 'fetchwell'
import { Devtools } from 'fetchwell/devtools'
import { entity } from 'fetchwell/entities'
import { outbox } from 'fetchwell/offline'
import { persist } from 'fetchwell/plugins'
import { Component } from 'react'
import { createRoot } from 'react-dom/client'

const todo = entity('todos')
const addTodo = endpoint('POST /todos')
const todos = Array.from({ length: 80 }, (_, id) => ({ id, title: `Todo ${id}` }))

const fetch = async (_, { method }) => (method === 'GET' ? Response.json(todos) : new Promise(() => {}))
const client = createClient({ fetch, staleTime: Infinity })
const queue = outbox({ updates: { addTodo }, owner: () => 'me' })
client.use(persist({ storage: localStorage }))
client.use(queue)

function Todos() {
  const { data = [] } = useFetch('/todos', { normalize: todo })
  return data.map(({ id, title }) => <p key={id}>{title.trim()}</p>)
}

class Boundary extends Component {
  state = { hasCrashed: false }
  static getDerivedStateFromError = () => ({ hasCrashed: true })
  render = () => (this.state.hasCrashed ? 'Crashed' : this.props.children)
}

createRoot(document.querySelector('main'), { onCaughtError() {} }).render(
  <FetchProvider client={client}>
    <Boundary>
      <Todos />
    </Boundary>
    <Devtools outbox={queue} initiallyOpen />
  </FetchProvider>,
)

Object.assign(window, { client, queue, add: (title) => void client.run(addTodo({ body: { title } })) })
