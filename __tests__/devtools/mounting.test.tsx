import { render } from '@testing-library/react'
import { defaultClient, FetchProvider } from 'fetchwell'
import { Devtools } from 'fetchwell/devtools'
import { Devtools as Always } from 'fetchwell/devtools/production'
import { renderToString } from 'react-dom/server'
import { takeLogs } from '../support/logs'
import { fakeTime, network } from '../support/network'
import { show, step } from '../support/react'
import { drawn, hosts, panel, withPanel } from './panel'
import { Reader } from './reader'

afterEach(() => defaultClient.reset())

test('in development it starts closed, on the default client', async () => {
  fakeTime()
  defaultClient.setData('/default', 1)
  render(<Devtools />)
  expect(panel.rows()).toEqual([])
  await panel.press('Open fetchwell devtools')
  expect(panel.rows()).toEqual([expect.stringContaining('/default')])
})

test('it follows the nearest provider as that changes, unless it is given a client', async () => {
  fakeTime()
  const [outer, one, two] = ['/outer', '/one', '/two'].map((path) => {
    const { client } = network()
    client.setData(path, 1)
    return client
  })
  const under = (client, given?) => (
    <FetchProvider client={client}>
      <Always initiallyOpen client={given} />
    </FetchProvider>
  )
  const view = show(outer, under(one))
  expect(panel.rows()).toEqual([expect.stringContaining('/one')])
  await panel.press('Offline')
  await step(() => view.update(under(two)))
  expect([hosts().length, panel.rows()]).toEqual([1, [expect.stringContaining('/two')]])
  expect(panel.button('Offline').getAttribute('aria-pressed')).toBe('false')
  await step(() => view.update(under(two, outer)))
  expect(panel.rows()).toEqual([expect.stringContaining('/outer')])
})

test('under StrictMode there is one panel and one record of a request, and unmounting leaves nothing', async () => {
  const { client, requests } = network({ gcTime: Infinity, timeout: 0 })
  const app = await withPanel(client, <Reader source="/a" />, { strict: true })
  await step(() => requests[0].answer(1))
  await panel.open('Timeline')
  expect([hosts().length, panel.rows().length]).toEqual([1, 1])
  await app.removePanel()
  await step(() => client.setData('/a', 2))
  await drawn()
  expect([hosts(), jest.getTimerCount()]).toEqual([[], 0])
})

test('it adds nothing to the markup of a server, and hydrates without a mismatch', () => {
  const page = (
    <main>
      <Always initiallyOpen />
      <p>Text</p>
    </main>
  )
  const container = document.body.appendChild(document.createElement('div'))
  container.innerHTML = renderToString(page)
  // Before React 19 a server warns of layout effects, which it meets here only because this one has a document.
  expect(takeLogs().filter((log) => !log.includes('useLayoutEffect'))).toEqual([])
  expect([container.firstElementChild.innerHTML, hosts()]).toEqual(['<p>Text</p>', []])
  render(page, { container, hydrate: true })
  expect(hosts()).toHaveLength(1)
})

test.each([
  [{ client: {} }, 'Expected a client'],
  [{ outbox: () => {} }, 'The outbox of Devtools'],
])('%p is refused with a clear error', (props: object, message) => {
  expect(() => render(<Always {...props} />)).toThrow(message)
  takeLogs()
})
