// An app with an entry in each state, and an API of its own in the page.
import axe from 'axe-core'
import { createClient, FetchProvider, useFetch } from 'fetchwell'
import { Devtools } from 'fetchwell/devtools'
import { entity } from 'fetchwell/entities'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'

const user = entity('users')
const todo = entity('todos', { relations: { owner: user } })

const owner = { id: 1, name: 'Alex Sample', email: 'alex@example.com' }
const todos = ['Water the plants', 'Book the dentist', 'Return the ladder'].map((title, index) => ({
  id: index + 1,
  title,
  done: index === 2,
  owner,
}))
const answers = {
  'GET /me': owner,
  'GET /todos': todos,
  'GET /todos/1': todos[0],
  'GET /tags': ['home', 'health'],
  'POST /tags': 'garden',
}

async function fetch(url, { method }) {
  const line = `${method} ${new URL(url).pathname}`
  await new Promise((resolve) => /^PATCH|report/.test(line) || setTimeout(resolve, 12 * line.length))
  return Response.json(answers[line] ?? { message: 'No such team' }, { status: line in answers ? 200 : 404 })
}

const client = createClient({ fetch, staleTime: Infinity, maxEntries: Infinity, timeout: 0 })

function Line({ source, ...options }) {
  const { loading, error } = useFetch(source, options)
  return <li>{`${source}: ${loading ? 'loading' : error ? error.name : 'loaded'}`}</li>
}

createRoot(document.querySelector('main')).render(
  <StrictMode>
    <FetchProvider client={client}>
      <h1>An app</h1>
      <ul>
        <Line source="/me" normalize={user} />
        <Line source="/todos?page=1" normalize={todo} />
        <Line source="/todos?page=1" normalize={todo} name="Todos" />
        <Line source="/tags" staleTime={0} />
        <Line source="/teams/7" />
        <Line source="/report" />
      </ul>
      <form onSubmit={() => reportError(new Error('The form was submitted.'))}>
        <button type="button">Own button</button>
        <Devtools />
      </form>
    </FetchProvider>
  </StrictMode>,
)

Object.assign(window, { axe, client })
window.ready = (async () => {
  await client.fetch('/todos/1', { normalize: todo })
  await client.run('POST /tags', { invalidates: '/tags' })
  await client.fetch('/todos?page=1')
  client.run('PATCH /todos/2', {
    optimistic: (patch) => patch('/todos', (list) => list.map((one) => (one.id === 2 ? { ...one, done: true } : one))),
  })
})()
