import { expect, sleep } from './measure.mjs'
import { spread, Tree } from './rows.jsx'
import { item, stubServer } from './server.mjs'
import { createStage } from './stage.jsx'

/** An app of `count` rows with one hook each, and the steps that workloads are made of. */
export function createItemsApp(library, { count, hook = 'useItem', idOf = (index) => index, Header }) {
  const server = stubServer()
  const cache = library.create()
  const stage = createStage(cache.Provider, Header && <Header cache={cache} />)
  const useItem = cache[hook]
  const textOf = (index) => `Item ${idOf(index)} v${server.versions[idOf(index)] ?? 0}`

  function Row({ id }) {
    app.renders++
    const { waiting, error, data } = useItem(id)
    return <p>{waiting ? 'Loading' : error ? 'Failed' : data.title}</p>
  }

  async function changeEach(times, change) {
    for (const index of spread(times, count)) {
      const id = idOf(index)
      server.versions[id] = (server.versions[id] ?? 0) + 1
      change(id)
      await stage.shown(rows[index], textOf(index))
    }
  }

  let rows
  const app = {
    server,
    renders: 0,
    render: () => stage.render(<Tree count={count} row={(index) => <Row key={index} id={idOf(index)} />} />),
    unmount: () => stage.render(null),

    async mount() {
      app.render()
      await stage.allShown(count, textOf)
      rows = stage.rows()
    },

    write: (times) => changeEach(times, (id) => cache.write(id, item(id, server.versions[id]))),
    refetch: (times) => changeEach(times, (id) => cache.invalidate(id)),

    /** Fails unless every row equals the server and the library has made exactly `requests` requests. */
    async finish(requests) {
      // Long enough for a request that was put off until the next frame.
      await sleep(40)
      stage.expectRows(count, textOf)
      expect('requests', server.requests, requests)
      stage.close()
    },
  }
  return app
}
