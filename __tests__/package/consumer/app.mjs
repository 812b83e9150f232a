import { useFetch } from 'fetchwell'
import { configure, defaultClient } from 'fetchwell/core'
import { entity, table } from 'fetchwell/entities'
import { redux } from 'fetchwell/plugins'
import { createElement } from 'react'
import { createRoot } from 'react-dom/client'

const todo = entity('todos')

function Todos() {
  const { loading, error, data } = useFetch('/todos', { name: 'GetTodos', normalize: todo })
  return createElement('p', null, loading ? 'Loading' : error ? error.message : data[0].title)
}

function nextText(container) {
  return new Promise((resolve) => {
    const observer = new window.MutationObserver(() => {
      if (container.textContent === 'Loading') return
      observer.disconnect()
      resolve(container.textContent)
    })
    observer.observe(container, { subtree: true, childList: true, characterData: true })
  })
}

/** Uses all four entries with no client named, so it works only if they share the default one. */
export async function runApp(baseURL) {
  const actions = []
  configure({ baseURL })
  defaultClient.use(redux({ dispatch: ({ type }) => actions.push(type) }))

  const container = document.body.appendChild(document.createElement('div'))
  const root = createRoot(container)
  root.render(createElement(Todos))
  const loaded = await nextText(container)
  table(todo).updateOne({ id: 1, changes: { title: 'Feed the cat' } })
  const renamed = await nextText(container)
  root.unmount()
  return { loaded, renamed, actions }
}
