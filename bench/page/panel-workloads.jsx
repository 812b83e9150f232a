// What a write costs while the devtools panel is open, in µs.

import { expect, sleep } from './measure.mjs'
import { item } from './server.mjs'
import { createStage } from './stage.jsx'

const withPanel =
  (size) =>
  async (library, { time, scale }) => {
    const cache = library.create()
    for (let id = 0; id < size; id++) cache.write(id, item(id, 0))
    const stage = createStage()
    stage.render(cache.panel)
    await sleep(0)
    const { shadowRoot } = document.querySelector('fetchwell-devtools')
    // Any click draws at once, which takes the wait for the panel's timer out of the figure.
    const draw = () => shadowRoot.querySelector('[role=option]').click()
    const each = async (times, work) => {
      const ms = await time(() => {
        for (let turn = 1; turn <= times; turn++) work(turn)
        draw()
      })
      return (1000 * ms) / times
    }

    const write = await each(scale(20_000), (turn) => cache.write(turn % 100, item(turn % 100, turn)))
    const drawn = await each(scale(200), (turn) => {
      cache.write(0, item(0, turn))
      draw()
      shadowRoot.host.getBoundingClientRect()
    })
    expect('the last write is shown', shadowRoot.textContent.includes(item(0, scale(200)).title), true)
    stage.close()
    return { write, drawn }
  }

export const panelSmall = withPanel(100)
export const panelLarge = withPanel(10_000)
