const JSON_RESPONSE = { headers: { 'content-type': 'application/json' } }

export const item = (id, version) => ({
  id,
  title: `Item ${id} v${version}`,
  done: id % 2 === 0,
  owner: { id: id % 50, name: `User ${id % 50}` },
  tags: ['work', 'urgent'],
})

const waiting = []
const { port1, port2 } = new MessageChannel()
port1.onmessage = () => waiting.shift()()

export const nextTask = () =>
  new Promise((resolve) => {
    waiting.push(resolve)
    port2.postMessage(null)
  })

/**
 * Replaces `fetch` with one that gives each answer in a task of its own, as a network does. `/list` answers with the
 * text in `list`, and `/items/<id>` with that item at its version in `versions`.
 */
export function stubServer() {
  const server = { requests: 0, lastUrl: '', versions: [], list: '[]' }
  window.fetch = async (input) => {
    const url = input.url ?? String(input)
    server.requests++
    server.lastUrl = url
    await nextTask()
    if (url.endsWith('/list')) return new Response(server.list, JSON_RESPONSE)
    const id = Number(url.match(/\/items\/(\d+)/)[1])
    return new Response(JSON.stringify(item(id, server.versions[id] ?? 0)), JSON_RESPONSE)
  }
  return server
}
