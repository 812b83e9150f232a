import { fireEvent, screen } from '@testing-library/react'
import { IDBFactory } from 'fake-indexeddb'
import 'fake-indexeddb/auto'
import { setAppState } from 'fetchwell'
import { takeLogs } from '../support/logs'
import { fakeTime, json, network } from '../support/network'
import { pass, show, step } from '../support/react'
import { runBlock } from './blocks'

const undos = []

afterEach(async () => {
  await step(() => undos.splice(0).forEach((undo) => undo()))
  setAppState({ online: undefined })
  localStorage.clear()
})

/** IndexedDB works between timers, so time passes in small steps. */
async function wait(ms) {
  for (let passed = 0; passed < ms; passed += 50) await pass(50)
}

async function open() {
  fakeTime()
  globalThis.indexedDB = new IDBFactory()
  localStorage.setItem('userId', 'ann')
  const rows = [{ id: 1, title: 'Sweep', completed: false }]
  let isOnline = true
  const { client } = network({}, ({ line, body }) => {
    if (!isOnline) throw new TypeError('fetch failed')
    const [method, path] = line.split(' ')
    if (method === 'GET') return rows.filter(({ completed }) => path.endsWith(`=${completed}`))
    if (method === 'POST') return rows[rows.push({ ...body, id: rows.length + 1 }) - 1]
    const row = rows.find(({ id }) => path === `/todos/${id}`)
    return row ? Object.assign(row, body) : json(null, 404)
  })
  const use = jest.spyOn(client, 'use')
  const socket = { onmessage(_: object) {} }
  const WebSocket = function () {
    return socket
  }
  const { Todos, queue } = runBlock('docs/offline-app.md', 'An offline app', { client, WebSocket })
  undos.push(...use.mock.results.map(({ value }) => value))
  show(
    client,
    [false, true].map((completed) => <Todos key={`${completed}`} completed={completed} />),
  )
  await wait(500)
  expect(takeLogs()).toEqual([expect.stringContaining('no Web Locks')])
  const connect = (online) => step(() => setAppState({ online: (isOnline = online) }))
  return { rows, socket, queue, connect }
}

const inputs = () => screen.getAllByLabelText<HTMLInputElement>('Title')
const titles = () => inputs().map(({ value }) => value)
const type = (index, value) => step(() => fireEvent.change(inputs()[index], { target: { value } }))

test('a row that is added, renamed and ticked offline reaches the server once', async () => {
  const { rows, queue, connect } = await open()
  await connect(false)
  await step(() => fireEvent.click(screen.getAllByText('Add')[0]))
  await type(1, 'Mop')
  await wait(1000)
  await step(() => fireEvent.click(screen.getAllByRole('checkbox')[1]))
  await wait(1000)
  expect([titles(), rows.length]).toEqual([['Sweep', 'Mop'], 1])
  expect(screen.getByRole('checkbox', { checked: true })).toBeDefined()

  await connect(true)
  await wait(3000)
  expect(rows.slice(1)).toEqual([{ id: 2, title: 'Mop', completed: true }])
  expect([titles(), queue.getState().items]).toEqual([['Sweep', 'Mop'], []])
})

test('typing in a new row goes on while it gets its id, and a push does not disturb it', async () => {
  const { rows, socket, connect } = await open()
  await connect(false)
  await step(() => fireEvent.click(screen.getAllByText('Add')[0]))
  const input = inputs()[1]
  await wait(500)
  await type(1, 'M')
  await connect(true)
  await wait(300)
  expect([rows.length, titles()]).toEqual([2, ['Sweep', 'M']])
  await type(1, 'Mop')
  rows[0].title = 'Dust'
  await step(() => socket.onmessage({ data: JSON.stringify(rows[0]) }))
  expect(titles()).toEqual(['Dust', 'Mop'])

  await wait(2000)
  expect([rows[1].title, titles()]).toEqual(['Mop', ['Dust', 'Mop']])
  expect(inputs()[1]).toBe(input)
})
