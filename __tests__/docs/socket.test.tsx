import { useFetch } from 'fetchwell'
import { network } from '../support/network'
import { mount, step } from '../support/react'
import { runBlock } from './blocks'

test('the socket recipe keeps a pushed row, once, whether or not the answer in flight has it', async () => {
  const { client, requests } = network()
  const socket = { onopen() {}, onmessage(_: object) {} }
  const WebSocket = function () {
    return socket
  }
  runBlock('docs/live-data.md', 'Following a socket', { client, WebSocket })
  const hook = mount(client, () => useFetch('/todos'))
  await step(() => socket.onmessage({ data: '{"id":2}' }))
  await step(() => requests[0].answer([{ id: 1 }]))
  expect(hook.last.data).toEqual([{ id: 1 }, { id: 2 }])
  await step(() => (socket.onopen(), socket.onmessage({ data: '{"id":3}' })))
  await step(() => requests[1].answer([{ id: 2 }, { id: 3 }]))
  expect([hook.last.data, requests.length]).toEqual([[{ id: 2 }, { id: 3 }], 2])
})
