// A reload must not go out for a hook that the same tick switches off, moves or unmounts.

import { act } from '@testing-library/react'
import { createStore, useFetch, useStore } from 'fetchwell'
import { useState } from 'react'
import { takeLogs } from '../support/logs'
import { drain, network } from '../support/network'
import { step } from '../support/react'
import { Plain, sleep, start } from './support'

const PAGES = {
  'a falsy source': [(isIn) => <Plain url={isIn && '/user'} />, []],
  'enabled: false': [(isIn) => <Plain url="/user" enabled={isIn} />, []],
  'an unmount': [(isIn) => isIn && <Plain url="/user" />, []],
  'another key': [(isIn) => <Plain url={isIn ? '/user' : '/guest'} />, ['GET /guest']],
} as const

function inStore() {
  const auth = createStore({ signedIn: true })
  return { useSignedIn: () => useStore(auth).signedIn, signOut: () => (auth.signedIn = false) }
}

function inState() {
  let set
  function useSignedIn() {
    const [signedIn, setSignedIn] = useState(true)
    set = setSignedIn
    return signedIn
  }
  return { useSignedIn, signOut: () => set(false) }
}

/** As in an app, where React picks the moment at which to render. */
async function withoutAct(work) {
  globalThis.IS_REACT_ACT_ENVIRONMENT = false
  work()
  for (let turn = 0; turn < 5; turn++) await sleep(2).then(drain)
  globalThis.IS_REACT_ACT_ENVIRONMENT = true
  expect(takeLogs().filter((log) => !log.includes('not wrapped in act'))).toEqual([])
}

async function withAct(work) {
  await step(work)
  await act(() => sleep(5).then(drain))
}

/** jsdom has no `MessageChannel`. In a browser, its message comes after the tasks that React has planned by then. */
class Channel {
  port1 = { onmessage() {}, close() {} }
  port2 = { postMessage: () => setImmediate(() => setTimeout(() => this.port1.onmessage())) }
}

beforeAll(() => void Object.assign(globalThis, { MessageChannel: Channel }))

describe.each([
  ['a store', inStore, withAct],
  ['a store, outside act', inStore, withoutAct],
  ['React state', inState, withAct],
  ['React state, outside act', inState, withoutAct],
])('with the session in %s', (_, createAuth, run) => {
  test.each(Object.keys(PAGES))('a reset sends nothing for the old key after %s', async (name) => {
    const [page, expected] = PAGES[name]
    const { useSignedIn, signOut } = createAuth()
    const { client, lines } = network({}, () => 'data')
    const App = () => <>{page(useSignedIn())}</>
    await start(client, <App />)
    await step()
    await run(() => (signOut(), client.reset()))
    // Outside a batch, React 17 has rendered, and requested a new key, before the reset is called.
    expect([...new Set(lines().slice(1))]).toEqual(expected)
  })

  test('a hook that stays on is reloaded once', async () => {
    const { useSignedIn, signOut } = createAuth()
    const { client, lines } = network({}, () => 'data')
    function App() {
      useFetch(useSignedIn() && '/user')
      return <Plain url="/news" />
    }
    const view = await start(client, <App />)
    await step()
    await run(() => (signOut(), client.reset()))
    expect([lines().slice(2), view.text()]).toEqual([['GET /news'], 'data'])
  })
})
