import { createItemsApp } from './items.jsx'
import { expect } from './measure.mjs'

/** Mounts hooks beside a loading bar, which must render only to come and to go. Gives the µs per request. */
const underBar =
  (size) =>
  async (library, { time, warmUp }) => {
    const count = warmUp ? 2000 : size
    const shown = []
    function Bar({ cache }) {
      shown.push(cache.useIsBusy())
      return null
    }
    const app = createItemsApp(library, { count, Header: Bar })
    const ms = await time(app.mount)
    await app.finish(count)
    // The first is the bar's own mount, before there is any request.
    expect('what the bar showed', String(shown), 'false,true,false')
    return { mount: (1000 * ms) / count, renders: shown.length - 1 }
  }

export const barSmall = underBar(2000)
export const barLarge = underBar(20_000)
