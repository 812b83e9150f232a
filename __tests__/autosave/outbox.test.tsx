import { outbox } from 'fetchwell/offline'
import { takeLogs } from '../support/logs'
import { fakeTime, memoryStorage } from '../support/network'
import { pass, step } from '../support/react'
import { editNote, openNote } from './support'

let stop

async function openWithOutbox() {
  fakeTime()
  const opened = await openNote()
  const queue = outbox({ updates: { editNote }, owner: () => 'ann', storage: memoryStorage() })
  stop = opened.client.use(queue)
  await pass(100)
  expect(takeLogs()).toEqual([expect.stringContaining('no Web Locks')])
  const items = () => queue.getState().items.map(({ status, input }) => [status, input.body])
  const send = (changes) => opened.editor.type(changes).then(() => pass(600))
  return { ...opened, queue, items, send }
}

afterEach(() => step(stop))

test('each send is an item at once, and they reach the server one at a time', async () => {
  const { editor, requests, items, send } = await openWithOutbox()
  await send({ text: 'a' })
  await send({ text: 'ab' })
  expect(items()).toEqual([
    ['sending', { text: 'a' }],
    ['queued', { text: 'ab' }],
  ])
  for (const index of [0, 1]) {
    expect([requests.length, editor.last.status]).toEqual([index + 1, 'saving'])
    await step(() => requests[index].answer({}))
    await pass(100)
  }
  expect([items(), editor.last.status, editor.texts()]).toEqual([[], 'saved', ['Text', 'a', 'ab']])
})

test('a refused item keeps only the fields that no later item has, and goes when they are sent again', async () => {
  const { editor, requests, items, send } = await openWithOutbox()
  await send({ text: 'a', title: 'b' })
  await send({ text: 'ab' })
  await step(() => requests[0].answer({}, 422))
  await pass(100)
  await step(() => requests[1].answer({}))
  await pass(100)
  expect(editor.last).toMatchObject({ status: 'error', note: { text: 'ab', title: 'b' } })
  expect(items()).toEqual([['failed', { text: 'a', title: 'b' }]])
  await step(editor.last.flush)
  await pass(100)
  expect(items()).toEqual([['sending', { title: 'b' }]])
})

test('a refused item that a later one replaces is no error, and cannot be retried over it', async () => {
  const { editor, requests, items, send } = await openWithOutbox()
  await send({ text: 'a' })
  await send({ text: 'ab' })
  await step(() => requests[0].answer({}, 422))
  await pass(100)
  expect([editor.last.status, items()]).toEqual(['saving', [['sending', { text: 'ab' }]]])
})

test('discarding an item gives its text up', async () => {
  const { editor, queue, items, send } = await openWithOutbox()
  await send({ text: 'a' })
  await step(() => queue.discard(queue.getState().items[0].id))
  await pass(10_000)
  expect([editor.last.status, editor.last.note.text, items()]).toEqual(['idle', 'Text', []])
})

test('a page that is left hands over its last words, and keeps its earlier items', async () => {
  const { editor, items, send } = await openWithOutbox()
  await send({ text: 'a' })
  await editor.type({ text: 'ab' })
  await step(() => dispatchEvent(new Event('pagehide')))
  expect(items().map(([, body]) => body)).toEqual([{ text: 'a' }, { text: 'ab' }])
})
