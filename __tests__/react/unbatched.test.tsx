// These run without `act`, which would hold renders back and so hide what happens between them.
import { FetchProvider, useFetch } from 'fetchwell'
import * as React from 'react'
import { drain, network } from '../support/network'
import { testFrom } from '../support/react'
import { until } from '../support/server'

let root

function renderer(client) {
  globalThis.IS_REACT_ACT_ENVIRONMENT = false
  const container = document.createElement('div')
  root = jest.requireActual('react-dom/client').createRoot(container)
  return { container, render: (ui) => root.render(<FetchProvider client={client}>{ui}</FetchProvider>) }
}

afterEach(() => root?.unmount())

const Me = () => <p>{useFetch('/me').data ?? 'nobody'}</p>

testFrom(18)('a 401 handler that resets makes no loop under a parent that waits for public data', async () => {
  const { client, requests } = network()
  client.subscribe((action) => action.error?.name === 'HttpError' && client.reset())
  const Shell = () => (useFetch('/config').loading ? null : <Me />)
  renderer(client).render(<Shell />)
  await until(() => requests.length)
  for (let round = 0; round < 10; round++) {
    for (const request of requests) request.answer({}, request.line === 'GET /me' ? 401 : 200)
    await drain()
    await new Promise((resolve) => setTimeout(resolve, 5))
  }
  expect(requests.length).toBeGreaterThan(3)
  expect(requests.length).toBeLessThan(7)
})

testFrom(19)(
  "an <Activity> that is shown after a reset drops the old user's data before it can be painted",
  async () => {
    const { client } = network()
    client.setData('/me', 'old user')
    const { container, render } = renderer(client)
    const painted = []
    const me = <Me />
    function App({ mode }) {
      React.useLayoutEffect(() => {
        // A paint can follow once the task that committed is over.
        void Promise.resolve().then(async () => painted.push((await null, container.textContent)))
      }, [mode])
      React.useEffect(() => void settled.push(mode), [mode])
      return <React.Activity mode={mode}>{me}</React.Activity>
    }
    const settled = []
    for (const [index, mode] of ['visible', 'hidden', 'visible'].entries()) {
      if (index === 2) client.reset()
      React.startTransition(() => render(<App mode={mode} />))
      await until(() => settled.length > index)
    }
    expect(painted).toEqual(['old user', 'old user', 'nobody'])
  },
)
