// An app that imports the library, with a widget that requires it. The test writes the two lists of entries.
import { createClient, FetchProvider } from 'fetchwell'
import { createElement } from 'react'
import { flushSync } from 'react-dom'
import { createRoot } from 'react-dom/client'
import imported from './imported.mjs'
import required from './required.cjs'
import widget from './widget.cjs'

const client = createClient()
client.setData('/greeting', 'From the provider')

const container = document.createElement('div')
const root = createRoot(container)
flushSync(() => root.render(createElement(FetchProvider, { client }, createElement(widget.Widget))))

const doubled = imported.flatMap((entry, index) =>
  Object.keys(entry).filter((name) => entry[name] !== required[index][name]),
)
window.outcome = JSON.stringify({ shown: container.textContent, doubled })
root.unmount()
