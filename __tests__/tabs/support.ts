// Tabs in one page. Each has its own view of `localStorage`, as in a browser, and the test says when news reaches it.

import { persist, syncTabs } from 'fetchwell/plugins'
import { drain, fakeTime, network } from '../support/network'

const RealChannel = BroadcastChannel
const channels = new Set<Channel>()
const undos = []

/** The messages that have been posted and not yet delivered. */
const posted: (() => void)[] = []

class Channel {
  onmessage
  constructor(readonly name) {
    channels.add(this)
  }
  postMessage(message) {
    const data = structuredClone(message)
    for (const other of channels)
      if (other !== this && other.name === this.name)
        posted.push(() => channels.has(other) && other.onmessage?.({ data }))
  }
  close() {
    channels.delete(this)
  }
}

beforeEach(() => {
  fakeTime()
  Object.assign(globalThis, { BroadcastChannel: Channel })
})
afterEach(async () => {
  window.dispatchEvent(new Event('pageshow'))
  for (const undo of undos.splice(0)) undo()
  await settle()
  globalThis.BroadcastChannel = RealChannel
  channels.clear()
  posted.length = 0
  localStorage.clear()
})

export async function settle() {
  for (let turn = 0; turn < 20; turn++) await drain()
}

export async function pass(ms = 200) {
  await settle()
  await jest.advanceTimersByTimeAsync(ms)
  await settle()
}

export async function deliverMessages() {
  for (const deliver of posted.splice(0)) deliver()
  await settle()
}

export const loseMessages = () => void posted.splice(0)

/** A tab whose server answers with the token that it was sent. */
export function openTab({ storage = undefined, syncs = true, config = {}, reply = undefined, ...options } = {}) {
  const headers = () => ({ authorization: localStorage.getItem('token') })
  const net = network(
    { staleTime: Infinity, headers, ...config },
    reply ?? (({ headers }) => headers.get('authorization') ?? 'guest'),
  )
  const stops = [storage && net.client.use(persist({ storage, ...options })), syncs && net.client.use(syncTabs())]
  const close = () => stops.forEach((stop) => stop && stop())
  undos.push(close)
  return { ...net, close, tokens: () => net.requests.map(({ headers }) => headers.get('authorization')) }
}

function replaceStorage(items) {
  localStorage.clear()
  for (const [key, value] of Object.entries<string>(items)) localStorage.setItem(key, value)
}

/** Runs `work` in a tab that is then closed. Its writes to `localStorage` show when the function returned is called. */
export async function inAnotherProcess(work) {
  const before = { ...localStorage }
  const tab = openTab()
  work(tab.client)
  await settle()
  tab.close()
  const after = { ...localStorage }
  replaceStorage(before)
  return async ({ withEvents = true } = {}) => {
    replaceStorage(after)
    for (const key of withEvents ? Object.keys({ ...before, ...after }) : [])
      if (before[key] !== after[key]) window.dispatchEvent(new StorageEvent('storage', { key, newValue: after[key] }))
    await settle()
  }
}
