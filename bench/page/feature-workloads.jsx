// How optional features grow at ten times the size. Both sizes warm up on the same amount of work.

import { expect } from './measure.mjs'
import { item, stubServer } from './server.mjs'
import { createStage } from './stage.jsx'

const PAGE_SIZE = 20

/** Loads entries one after another. The stand-in for the extension serialises what it is sent, as that does. */
const withDevtools =
  (size) =>
  async (library, { time, warmUp }) => {
    const count = warmUp ? 500 : size
    let answers = 0
    const send = (action, state) => {
      JSON.stringify([action, state])
      if (action.type.endsWith('/fulfilled')) answers++
    }
    window.__REDUX_DEVTOOLS_EXTENSION__ = { connect: () => ({ init() {}, send }) }
    stubServer()
    const cache = library.create()
    const uninstall = cache.installDevtools()
    const ms = await time(async () => {
      for (let id = 0; id < count; id++) await cache.load(id)
    })
    uninstall()
    expect('actions', answers, count)
    return { ms }
  }

/** Loads an infinite list page by page. Only the last row is shown, so that React's own growth is not counted. */
const withPages =
  (size, isNormalized) =>
  async (library, { time, warmUp }) => {
    const count = warmUp ? 200 : size
    window.fetch = async (input) => {
      const page = Number(new URL(input.url ?? input, location.href).searchParams.get('page'))
      return Response.json(Array.from({ length: PAGE_SIZE }, (_, index) => item(page * PAGE_SIZE + index, 0)))
    }
    const lastTitle = (pages) => item(pages * PAGE_SIZE - 1, 0).title
    const cache = library.create()
    const stage = createStage()
    const feed = {}
    function Feed() {
      const { data, loadMore } = cache.usePages(isNormalized)
      feed.loadMore = loadMore
      return data && <p>{data.at(-1).at(-1).title}</p>
    }
    const ms = await time(async () => {
      stage.render(<Feed />)
      await stage.allShown(1, () => lastTitle(1))
      const [row] = stage.rows()
      for (let pages = 2; pages <= count; pages++) {
        await feed.loadMore()
        await stage.shown(row, lastTitle(pages))
      }
    })
    stage.close()
    return { ms }
  }

export const devtoolsSmall = withDevtools(200)
export const devtoolsLarge = withDevtools(2000)
export const plainPagesSmall = withPages(50, false)
export const plainPagesLarge = withPages(500, false)
export const entityPagesSmall = withPages(50, true)
export const entityPagesLarge = withPages(500, true)
