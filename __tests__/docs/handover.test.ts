import { configure, defaultClient } from 'fetchwell'
import { step, testFrom } from '../support/react'
import { reply, serve } from '../support/server'
import { runBlock } from './blocks'

const PAGE = 'docs/server-rendering.md'
const HEADING = 'Without a framework'
const TITLE = '</script><b id="escaped">bold</b><!-- </SCRIPT >'

const { Todos: App } = runBlock('docs/testing.md', 'Testing your components')

async function openPage() {
  const server = await serve((_, response) => reply(response, [{ id: 1, title: TITLE }]))
  document.body.innerHTML = await runBlock(PAGE, HEADING, { App }).renderPage(server.url)
  return server
}

afterEach(() => defaultClient.reset({ refetch: false }))

test('data that holds </script> stays text in the page', async () => {
  await openPage()

  expect([...document.body.children].map(({ id }) => id)).toEqual(['root', 'state'])
  expect(document.getElementById('root').textContent).toBe(TITLE)
  expect(JSON.parse(document.getElementById('state').textContent).entries[0].data).toEqual([{ id: 1, title: TITLE }])
})

testFrom(18)('the browser hydrates that page with no warning and no second request', async () => {
  await openPage()
  const fetch = jest.fn()
  configure({ fetch, staleTime: 60_000 })
  const paragraph = document.querySelector('p')

  let root
  await step(() => ({ root } = runBlock(PAGE, HEADING, { App }, 1)))

  expect(document.querySelector('p')).toBe(paragraph)
  expect(defaultClient.getData('/todos')).toEqual([{ id: 1, title: TITLE }])
  expect(fetch).not.toHaveBeenCalled()
  await step(() => root.unmount())
})
