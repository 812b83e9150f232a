import { createClient } from 'fetchwell'
import { event, follow, stubFetch } from '../streams/support'
import { fakeTime } from '../support/network'
import { pass, show, step } from '../support/react'
import { runBlock } from './blocks'

const PAGE = 'docs/streams.md'
const click = () => step(() => document.querySelector('button').click())

test("the guide's chat streams in and stops", async () => {
  const { Chat } = runBlock(PAGE, 'A chat')
  const { fetch, calls } = stubFetch()
  const view = show(createClient({ fetch }), <Chat question="Why?" />)
  await click()
  await step(() => calls[0].write(event({ text: 'So. ' })))
  expect(view.text()).toBe('So. Stop')
  await click()
  expect(view.text()).toBe('So. Ask')
  expect(calls).toMatchObject([{ isClosed: true, init: { body: '{"question":"Why?"}' } }])
})

test("the guide's feed shows a price", async () => {
  const { Price } = runBlock(PAGE, 'A live feed')
  const { fetch, calls } = stubFetch()
  const view = show(createClient({ fetch }), <Price name="tea" />)
  expect(view.text()).toBe('Connecting…')
  await step(() => calls[0].write(event({ name: 'tea', price: 3 })))
  expect(view.text()).toBe('3')
})

test("the guide's WebSocket is opened again, and closed with its last hook", async () => {
  fakeTime()
  const sockets = []
  function WebSocket() {
    sockets.push(Object.assign(this, { close: jest.fn(() => this.onclose()) }))
  }
  const { messages } = runBlock(PAGE, 'A WebSocket, or an SDK', { WebSocket })
  const seen = follow(createClient(), messages('lobby'))
  await step()
  await step(() => (sockets[0].onmessage({ data: '1' }), sockets[0].onmessage({ data: '2' }), sockets[0].onclose()))
  await pass(400)
  await step(() => sockets[1].onmessage({ data: '3' }))
  await pass(20)
  expect(seen.last.data).toEqual([1, 2, 3])
  await step(seen.stop)
  expect(sockets[1].close).toHaveBeenCalled()
})
