import { Fragment, useImperativeHandle, useState } from 'react'
import { flushSync } from 'react-dom'
import { createRoot } from 'react-dom/client'
import { expect } from './measure.mjs'

function Slot({ ref }) {
  const [content, setContent] = useState(null)
  useImperativeHandle(ref, () => setContent, [])
  return content
}

/** A React root in which `Provider` and `header` stay mounted. It is hidden, so that layout and paint are not timed. */
export function createStage(Provider = Fragment, header = null) {
  const container = document.body.appendChild(document.createElement('div'))
  container.hidden = true
  const root = createRoot(container)
  const slot = { current: null }
  flushSync(() =>
    root.render(
      <Provider>
        {header}
        <Slot ref={slot} />
      </Provider>,
    ),
  )

  let onChange
  const observer = new MutationObserver(() => onChange?.())
  observer.observe(container, { subtree: true, childList: true, characterData: true })

  /** Resolves in the microtask after the change to the DOM that makes `isDone` true. */
  const until = (isDone) =>
    new Promise((resolve) => {
      onChange = () => isDone() && resolve()
      onChange()
    })

  const rows = () => [...container.querySelectorAll('p')]

  return {
    rows,
    render: (content) => flushSync(() => slot.current(content)),
    shown: (row, text) => until(() => row.textContent === text),

    async allShown(count, textOf) {
      await until(() => container.querySelector('p'))
      const all = rows()
      expect('rows', all.length, count)
      let next = 0
      await until(() => {
        while (next < count && all[next].textContent === textOf(next)) next++
        return next === count
      })
    },

    expectRows(count, textOf) {
      const all = rows()
      expect('rows', all.length, count)
      all.forEach((row, index) => expect(`row ${index}`, row.textContent, textOf(index)))
    },

    close() {
      observer.disconnect()
      root.unmount()
      container.remove()
    },
  }
}
