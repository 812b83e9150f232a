/** @jest-environment node */
import { JSDOM } from 'jsdom'
import { version } from 'react'
import { drain } from '../support/network'
import { reply, serve } from '../support/server'
import { runBlock } from './blocks'

const TITLE = '</script><b id="escaped">bold</b><!-- </SCRIPT >'
const TODOS = [{ id: 1, title: TITLE }]
const testHydrateRoot = parseInt(version) >= 18 ? test : test.skip

function runHalf(index: number) {
  const { Todos: App } = runBlock('docs/testing.md', 'Testing your components')
  return runBlock('docs/server-rendering.md', 'Without a framework', { App }, index)
}

async function openPage() {
  const server = await serve((_, response) => reply(response, TODOS))
  return new JSDOM(await runHalf(0).renderPage(server.url)).window
}

test('data that holds </script> stays text in the page', async () => {
  const { document } = await openPage()

  expect([...document.body.children].map(({ id }) => id)).toEqual(['root', 'state'])
  expect(document.getElementById('root').textContent).toBe(TITLE)
  expect(JSON.parse(document.getElementById('state').textContent).entries[0].data).toEqual(TODOS)
})

testHydrateRoot('the browser hydrates that page with no warning and no second request', async () => {
  const window = await openPage()
  const { document, navigator } = window
  const paragraph = document.querySelector('p')
  const fetch = jest.fn()

  // From here on this is the browser, with its own copies of React and of the library.
  const browser = { window, document, navigator, IS_REACT_ACT_ENVIRONMENT: true }
  for (const [name, value] of Object.entries(browser))
    Object.defineProperty(globalThis, name, { value, configurable: true })
  jest.resetModules()
  try {
    const { act } = await import('react')
    const { configure, defaultClient } = await import('fetchwell')
    configure({ fetch, staleTime: 60_000 })
    const { root } = await act(async () => runHalf(1))
    await act(drain)

    expect(document.querySelector('p')).toBe(paragraph)
    expect(defaultClient.getData('/todos')).toEqual(TODOS)
    expect(fetch).not.toHaveBeenCalled()
    await act(async () => root.unmount())
  } finally {
    for (const name in browser) delete globalThis[name]
    jest.resetModules()
  }
})
