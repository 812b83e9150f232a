import { useState } from 'react'
import { createClient } from 'fetchwell'
import { event, stubFetch } from '../streams/support'
import { fakeTime } from '../support/network'
import { pass, show, step } from '../support/react'
import { runBlock } from './blocks'

test("the guide's chat keeps each answer in its own chat when the user switches", async () => {
  fakeTime()
  const { Chat } = runBlock('docs/streams.md', 'A chat')
  const { fetch, calls } = stubFetch()
  let open
  function App() {
    const [chatId, setChatId] = useState('a')
    open = setChatId
    return <Chat chatId={chatId} question="Why?" />
  }
  const view = show(createClient({ fetch }), <App />)
  const click = () => step(() => document.querySelector('button').click())
  const say = (index, text) => step(() => calls[index].write(event({ text }))).then(() => pass(200))

  await click()
  await say(0, 'A1 ')
  await step(() => open('b'))
  await say(0, 'A2 ')
  expect(view.text()).toBe('Ask')
  await click()
  await say(1, 'B1 ')
  await click()
  expect(view.text()).toBe('B1 Ask')
  await step(() => open('a'))
  expect(view.text()).toBe('A1 A2 Stop')
  expect(calls.map(({ init, isClosed }) => [JSON.parse(init.body).chatId, isClosed])).toEqual([
    ['a', false],
    ['b', true],
  ])
})
