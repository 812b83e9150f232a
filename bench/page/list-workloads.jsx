import { memo } from 'react'
import { expect, sleep } from './measure.mjs'
import { Flat, spread, Tree } from './rows.jsx'
import { item, stubServer } from './server.mjs'
import { createStage } from './stage.jsx'

const ITEMS = 10_000

/** An item of about 1 kB as JSON. */
const largeItem = (id, version) => ({
  ...item(id, version),
  comments: Array.from({ length: 8 }, (_, index) => ({
    id: id * 8 + index,
    likes: (id + index) % 100,
    text: `Comment ${index} on item ${id}. `.padEnd(80, 'Some more words. '),
  })),
})

/** One hook on a list of `count` items, each shown by a memoised row. */
async function mountList(library, { count, itemOf = item, listHook = 'useList', rowHook }) {
  const server = stubServer()
  const cache = library.create()
  const stage = createStage(cache.Provider)
  const useList = cache[listHook]
  const useRow = cache[rowHook] ?? ((value) => value)
  const Layout = rowHook ? Tree : Flat
  const textOf = (id) => item(id, server.versions[id] ?? 0).title

  const Row = memo(function Row({ value }) {
    app.renders++
    return <p>{useRow(value).title}</p>
  })

  function List() {
    const list = useList()
    return list && <Layout count={list.length} row={(index) => <Row key={index} value={list[index]} />} />
  }

  const app = {
    cache,
    renders: 0,
    /** Changes the item's title on the server, and returns the new one. */
    edit(id) {
      server.versions[id] = 1
      return textOf(id)
    },
    publish() {
      server.list = JSON.stringify(Array.from({ length: count }, (_, id) => itemOf(id, server.versions[id] ?? 0)))
    },
    shown: (id) => stage.shown(rows[id], textOf(id)),
    async finish(requests) {
      await sleep(40)
      stage.expectRows(count, textOf)
      expect('requests', server.requests, requests)
      stage.close()
    },
  }

  app.publish()
  stage.render(<List />)
  await stage.allShown(count, textOf)
  const rows = stage.rows()
  app.renders = 0
  return app
}

export async function reload(library, { time, scale }) {
  const count = scale(ITEMS)
  const app = await mountList(library, { count, itemOf: largeItem })
  // The last item, so that a comparison which stops at the first difference still reads everything.
  app.edit(count - 1)
  app.publish()
  const ms = await time(() => {
    app.cache.invalidateList()
    return app.shown(count - 1)
  })
  await app.finish(2)
  return { ms, renders: app.renders }
}

async function renameEach(library, { time, scale }, hooks) {
  const count = scale(ITEMS)
  const app = await mountList(library, { count, ...hooks })
  const ids = spread(20, count)
  const ms = await time(async () => {
    for (const id of ids) {
      app.cache.rename(id, app.edit(id))
      await app.shown(id)
    }
  })
  await app.finish(1)
  return { ms: ms / ids.length, renders: app.renders / ids.length }
}

export const entity = (library, pass) => renameEach(library, pass, {})

export const entityHooks = (library, pass) => renameEach(library, pass, { listHook: 'useIds', rowHook: 'useEntity' })
