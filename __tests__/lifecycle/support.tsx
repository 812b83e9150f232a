import { fireEvent, screen } from '@testing-library/react'
import { type ClientConfig, createClient, dehydrate, useFetch, useSuspenseFetch } from 'fetchwell'
import { format } from 'node:util'
import { Suspense } from 'react'
import { json, network } from '../support/network'
import { Boundary, pass, show, step } from '../support/react'

const MAX_REQUESTS = 200

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
export const refuse = () => json({}, 401)

/** A client whose server takes `ms` to send what `reply` gave at the request's start. It falls silent on a loop. */
export function served(ms, reply, config: ClientConfig = {}) {
  const net = network(config, async (request) => {
    const answer = reply(request)
    await (net.requests.length > MAX_REQUESTS ? new Promise(() => {}) : sleep(ms))
    return answer
  })
  return net
}

/** Moves time on in slices, since React does not render until each `act` has ended. */
export async function live(ms, slice = 50) {
  for (let passed = 0; passed < ms; passed += slice) await pass(slice)
}

export const guarded = (ui) => (
  <Boundary>
    <Suspense fallback="…">{ui}</Suspense>
  </Boundary>
)

/** Shows a tree inside an async `act`, as React asks of one that suspends. */
export async function start(client, ui, options?) {
  let view
  await step(() => (view = show(client, ui, options)))
  return view
}

export const click = () => step(() => fireEvent.click(screen.getByRole('button')))

/** Drops what React logs about errors that a boundary caught. Any other log still fails the test. */
export function ignoreCaughtErrors() {
  const log = console.error
  jest.spyOn(console, 'error').mockImplementation((...args) => {
    if (!/The above error occurred|Uncaught \[/.test(format(...args))) log(...args)
  })
}

export const textOf = ({ data, error, status }) => error?.name ?? (data === undefined ? status : String(data))

export const Plain = ({ url = '/a', ...options }) => <>{textOf(useFetch(url, options))}</>
export const Suspending = ({ url = '/a', ...options }) => <>{textOf(useSuspenseFetch(url, options))}</>

/** What a server would hand to the page. */
export function stateOf(entries) {
  const client = createClient()
  for (const [url, data] of Object.entries(entries)) client.setData(url, data)
  return dehydrate(client)
}
