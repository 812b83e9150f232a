import { createEvent, screen } from '@testing-library/react'
import { createTask, endpoint, setAppState, UsageError, useFetch } from 'fetchwell'
import { useAutosave } from 'fetchwell/autosave'
import { collection } from 'fetchwell/collections'
import { entity } from 'fetchwell/entities'
import { fakeTime, network } from '../support/network'
import { takeLogs } from '../support/logs'
import { Boundary, mount, pass, setVisibility, show, step } from '../support/react'
import { editNote, editorOf, getNote, mountEditor, noteOf, openNote } from './support'

const firstNote = getNote({ params: { id: 1 } })
const leavePage = () => step(() => dispatchEvent(new Event('pagehide')))
const reconnect = () => step(() => dispatchEvent(new Event('online')))

beforeEach(fakeTime)
afterEach(() => {
  setAppState({ focused: undefined })
  delete document.visibilityState
})

describe('typing', () => {
  test.each([false, true])(
    'changes show at once, merge by field and go after a rest (StrictMode: %s)',
    async (strict) => {
      const { editor, requests, sent } = await openNote({ strict })
      await editor.type({ text: 'a', tags: { x: 1 } })
      await pass(499)
      await editor.type({ title: 'b', tags: { y: 2 } })
      expect(editor.last.note).toEqual({ id: 1, text: 'a', title: 'b', tags: { y: 2 } })
      await pass(499)
      expect(sent()).toEqual([])
      await pass(1)
      expect(sent()).toEqual([['1', { text: 'a', title: 'b', tags: { y: 2 } }]])
      expect(requests[0].init.keepalive).toBeUndefined()
      await step(() => requests[0].answer({}))
      const statuses = [...new Set(editor.renders.map(({ status }) => status))]
      expect(statuses).toEqual(['idle', 'waiting', 'saving', 'saved'])
      expect(editor.texts()).toEqual(['Text', 'a'])
    },
  )

  test.each([
    [{}, 400, 5000],
    [{ wait: 100, maxWait: 250 }, 50, 250],
  ])('with %j, steady typing is sent every maxWait', async (options, gap, maxWait) => {
    const times = []
    const { editor, client, requests } = await openNote(options)
    client.subscribe(({ type }) => type.endsWith('pending') && times.push(Date.now() - start))
    const start = Date.now()
    for (let time = 0; time < maxWait * 2 + gap; time += gap) {
      await step(() => requests.forEach((request) => request.answer({})))
      await editor.type({ text: `${time}` })
      await pass(gap)
    }
    expect(times).toEqual([maxWait, Math.ceil(maxWait / gap) * gap + maxWait])
  })

  test('with waits of Infinity, only a flush sends', async () => {
    const { editor, sent } = await openNote({ wait: Infinity, maxWait: Infinity })
    await editor.type({ text: 'a' })
    await pass(3_600_000)
    expect(sent()).toEqual([])
    await step(editor.last.flush)
    expect(sent()).toHaveLength(1)
  })

  test('a controlled input is never set back, which would move its caret', async () => {
    const { client, requests } = await openNote()
    function Input() {
      const [save] = useAutosave(editNote, { params: { id: 1 } })
      return <input value={useFetch(firstNote).data.text} onChange={({ target }) => save({ text: target.value })} />
    }
    show(client, <Input />)
    const input = screen.getByRole('textbox')
    const change = createEvent.change(input, { target: { value: 'Te-xt', selectionStart: 3, selectionEnd: 3 } })
    // Not inside the call of `act`, where React 17 renders too late for any input to keep its caret.
    await step(() => Promise.resolve().then(() => input.dispatchEvent(change)))
    await pass(500)
    await step(() => requests[0].fail())
    expect([input.value, input.selectionStart]).toEqual(['Te-xt', 3])
  })

  test('save, flush and discard keep their identity while the record is the same', async () => {
    const { editor } = await openNote()
    const { save, flush, discard } = editor.last
    await editor.type({ text: 'a' })
    editor.update({ wait: 10 })
    expect(editor.last).toMatchObject({ save, flush, discard })
  })

  test('each send is an ordinary update, with the latest callbacks', async () => {
    const [own, early, late] = [jest.fn(), jest.fn(), jest.fn()]
    const { editor, requests } = await openNote({ edit: editorOf({ onSuccess: own }), onSuccess: early })
    editor.update({ onSuccess: late, headers: { 'x-draft': '1' } })
    await editor.type({ text: 'a' })
    await pass(500)
    await step(() => requests[0].answer('ok'))
    const call = ['ok', { params: { id: 1 }, body: { text: 'a' } }, expect.anything()]
    expect([own, early, late].map(({ mock }) => mock.calls)).toEqual([[call], [], [call]])
    expect(requests[0].headers.get('x-draft')).toBe('1')
    expect(requests[0].init).not.toHaveProperty('wait')
  })
})

describe('flush', () => {
  test('sends now, once, and gives the outcome', async () => {
    const { editor, requests } = await openNote()
    await editor.type({ text: 'a' })
    const outcomes = []
    await step(() => outcomes.push(editor.last.flush(), editor.last.flush()))
    await step(() => requests[0].answer('ok'))
    await pass(10_000)
    expect(await Promise.all(outcomes)).toMatchObject([{ data: 'ok' }, { data: 'ok' }])
    expect(requests).toHaveLength(1)
  })

  test('behind a request in flight, gives the outcome of the next', async () => {
    const { editor, requests } = await openNote()
    await editor.type({ text: 'a' })
    await pass(500)
    await editor.type({ text: 'ab' })
    const outcome = editor.last.flush()
    await step(() => requests[0].answer('first'))
    await step(() => requests[1].answer({}, 422))
    expect((await outcome).error.status).toBe(422)
  })

  test('with nothing to save, succeeds and sends nothing', async () => {
    const { editor, requests } = await openNote()
    expect(await editor.last.flush()).toEqual({ data: undefined, error: undefined, aborted: false })
    expect([requests, editor.last.status]).toEqual([[], 'idle'])
  })

  test('as a click handler, ignores the event', async () => {
    const { editor, requests } = await openNote()
    await editor.type({ text: 'a' })
    await step(() => editor.last.flush(new Event('click')))
    expect(requests[0].init.keepalive).toBeUndefined()
  })
})

describe('a record', () => {
  test('has one request in flight and one status, whichever hooks edit it', async () => {
    const { client, editor, requests, sent } = await openNote()
    const other = mountEditor(client, { id: '1' })
    await editor.type({ text: 'a' })
    await pass(500)
    await other.type({ title: 'b' })
    await editor.type({ text: 'ab' })
    await pass(10_000)
    expect([sent().length, other.last.status]).toEqual([1, 'saving'])
    await step(() => requests[0].answer({}))
    expect(sent()[1]).toEqual(['1', { title: 'b', text: 'ab' }])
  })

  test('does not wait for another record, or for the same one in another client', async () => {
    const [one, two] = [await openNote(), await openNote()]
    await one.editor.type({ text: 'a' })
    await mountEditor(one.client, { id: 2 }).type({ text: 'b' })
    await two.editor.type({ title: 'c' })
    await pass(500)
    expect(one.sent()).toEqual([
      ['1', { text: 'a' }],
      ['2', { text: 'b' }],
    ])
    expect(two.sent()).toEqual([['1', { title: 'c' }]])
  })

  test('gets a value that the record before it was given too', async () => {
    const { editor, sent } = await openNote()
    await editor.type({ text: '5' })
    await step(() => editor.update({ id: 2 }))
    await editor.type({ text: '5' })
    await pass(500)
    expect(sent()).toEqual(['1', '2'].map((id) => [id, { text: '5' }]))
  })

  test('is told apart by its query too', async () => {
    const { editor, sent } = await openNote({ query: { lang: 'en' } })
    await editor.type({ text: 'Yes' })
    editor.update({ query: { lang: 'fr' } })
    await editor.type({ title: 'Oui' })
    await pass(500)
    expect(sent()).toEqual([
      ['1?lang=en', { text: 'Yes' }],
      ['1?lang=fr', { title: 'Oui' }],
    ])
  })

  test("the next send follows the callbacks of the last, but not onSettled's promise", async () => {
    const seen = []
    const { editor, requests } = await openNote({
      onSuccess: () => seen.push(requests.length),
      onSettled: () => new Promise(() => {}),
    })
    await editor.type({ text: 'a' })
    await pass(500)
    await editor.type({ text: 'ab' })
    await pass(500)
    await step(() => requests[0].answer({}))
    expect([seen, requests.length]).toEqual([[1], 2])
  })
})

describe.each([false, true])('answers (replay: %s)', (replay) => {
  const note = entity('notes')
  const stores = {
    setData: { edit: editorOf({ replay, onSuccess: (saved, _, { client }) => client.setData(firstNote, saved) }) },
    normalize: { edit: editorOf({ replay, normalize: note }), read: { normalize: note } },
    collection: {
      edit: endpoint(
        'PATCH /notes/:id',
        collection({ details: getNote }).updates(({ body }) => body),
      ),
    },
  }

  test.each(Object.keys(stores))(
    'one that is stored by %s never replaces newer typing, and the last one shows',
    async (how) => {
      const { editor, requests } = await openNote(stores[how])
      await editor.type({ text: 'a ' })
      await pass(500)
      await editor.type({ text: 'a b ' })
      await step(() => requests[0].answer(noteOf(1, { text: 'a', title: 'New' })))
      expect(editor.last.note).toMatchObject({ text: 'a b ', title: 'New' })
      await pass(500)
      await step(() => requests[1].answer(noteOf(1, { text: 'a b' })))
      expect(editor.texts()).toEqual(['Text', 'a ', 'a b ', 'a b'])
    },
  )

  test('one that the server has trimmed leaves the text as typed, unless the app stores it', async () => {
    const { editor, requests } = await openNote({ edit: editorOf({ replay }) })
    await editor.type({ text: 'a\n' })
    await pass(500)
    await step(() => requests[0].answer(noteOf(1, { text: 'a' })))
    expect(editor.texts()).toEqual(['Text', 'a\n'])
  })

  test('a reload lands beneath unsent typing', async () => {
    const { client, editor, requests } = await openNote({ edit: editorOf({ replay }) })
    await editor.type({ text: 'a' })
    await step(() => void client.invalidate(firstNote))
    await step(() => requests[0].answer(noteOf(1, { title: 'Theirs' })))
    expect(editor.last.note).toMatchObject({ text: 'a', title: 'Theirs' })
  })

  test('a read from before a save that answers after it does not undo it', async () => {
    const { client, editor, requests } = await openNote({ edit: editorOf({ replay }) })
    await step(() => void client.invalidate(firstNote))
    await editor.type({ text: 'a' })
    await pass(500)
    await step(() => requests[1].answer({}))
    await step(() => requests[0].answer(noteOf(1)))
    expect(editor.texts()).toEqual(['Text', 'a'])
  })

  test("invalidates reloads once, and the server's version of the text then shows", async () => {
    const { editor, requests } = await openNote({ edit: editorOf({ replay, invalidates: getNote }) })
    await editor.type({ text: 'a ' })
    await pass(500)
    await step(() => requests[0].answer({}))
    await step(() => requests[1].answer(noteOf(1, { text: 'a' })))
    expect([editor.last.note.text, requests.length]).toEqual(['a', 2])
  })

  test('a note that is loaded afterwards shows the typing too', async () => {
    const { client, requests } = network()
    const editor = mountEditor(client, { edit: editorOf({ replay }) })
    await editor.type({ text: 'a' })
    await pass(500)
    await step(() => requests[0].answer(noteOf(1)))
    await step(() => requests[1].answer({}))
    expect(editor.texts().filter(Boolean)).toEqual(['a'])
  })
})

describe('a failure', () => {
  async function failed(props?) {
    const opened = await openNote(props)
    await opened.editor.type({ text: 'a', title: 'b' })
    await pass(500)
    await step(() => opened.requests[0].answer({}, 500))
    return opened
  }

  test('keeps the text, over a reload too, and is not tried again by itself', async () => {
    const { editor, requests, sent } = await failed({ invalidates: getNote })
    await step(() => requests[1].answer(noteOf(1)))
    await pass(60_000)
    expect(editor.last).toMatchObject({ status: 'error', error: { status: 500 } })
    expect([editor.texts(), sent().length]).toEqual([['Text', 'a'], 1])
  })

  test.each([
    ['save', (editor) => editor.type({ title: 'b' }).then(() => pass(500))],
    ['flush', (editor) => step(editor.last.flush)],
    ['reconnect', reconnect],
  ])('goes again with the next %s', async (_, again) => {
    const { editor, requests, sent } = await failed()
    await again(editor)
    expect(sent()[1]).toEqual(['1', { text: 'a', title: 'b' }])
    expect(editor.last).toMatchObject({ status: 'saving', error: undefined })
    await step(() => requests[1].answer({}))
    expect(editor.last.status).toBe('saved')
  })

  test('puts its fields beneath what was typed meanwhile', async () => {
    const { editor, requests, sent } = await openNote()
    await editor.type({ text: 'a', title: 'b' })
    await pass(500)
    await editor.type({ text: 'ab' })
    await step(() => requests[0].fail())
    await pass(500)
    expect(sent()[1]).toEqual(['1', { text: 'ab', title: 'b' }])
    expect(editor.texts()).toEqual(['Text', 'a', 'ab'])
  })

  test('after an unmount is still there for the next hook, and for a reconnect', async () => {
    const { client, editor, requests, sent } = await openNote()
    await editor.type({ text: 'a' })
    await step(editor.unmount)
    await step(() => requests[0].fail())
    await reconnect()
    await step(() => requests[1].fail())
    expect(sent()).toHaveLength(2)
    expect(mountEditor(client).last).toMatchObject({ status: 'error', note: { text: 'a' } })
  })

  test('is given up by discard', async () => {
    const { editor, sent } = await failed()
    await step(editor.last.discard)
    await reconnect()
    await step(editor.unmount)
    expect(editor.last).toMatchObject({ status: 'idle', error: undefined, note: noteOf(1) })
    expect(sent()).toHaveLength(1)
  })

  test('after a discard brings nothing back, and the discard settles a flush that waits', async () => {
    const { editor, requests } = await openNote()
    await editor.type({ text: 'a' })
    await pass(500)
    await editor.type({ text: 'ab' })
    const outcome = editor.last.flush()
    await step(editor.last.discard)
    await step(() => requests[0].fail())
    await pass(10_000)
    expect(await outcome).toMatchObject({ aborted: true, error: { name: 'AbortError' } })
    expect([editor.texts(), editor.last.status, requests.length]).toEqual([['Text', 'a', 'ab', 'a', 'Text'], 'idle', 1])
  })
})

describe('leaving', () => {
  test('a change of params sends the text to the record that it was typed in', async () => {
    const { editor, sent } = await openNote()
    await editor.type({ text: 'a' })
    const { save } = editor.last
    await step(() => editor.update({ id: 2 }))
    expect(sent()).toEqual([['1', { text: 'a' }]])
    await step(() => save({ title: 'Late' }))
    expect(editor.renders.filter(({ note }) => note.id === 2)).toMatchObject([{ status: 'idle', note: noteOf(2) }])
  })

  test('a user who leaves and comes back finds the text, though the note reloads before it is saved', async () => {
    const { client, editor, requests } = await openNote({}, { staleTime: 0, refetchOnMount: false })
    await editor.type({ text: 'a' })
    await step(editor.unmount)
    const again = mountEditor(client, { read: { refetchOnMount: 'always' } })
    await step()
    await step(() => requests[1].answer(noteOf(1)))
    await step(() => requests[0].answer({}))
    expect(again.texts()).toEqual(['a'])
  })

  test('params that are changed in place, as in a store, leave the text with its record', async () => {
    const params = { id: 1 }
    const { editor, sent } = await openNote({ params })
    await editor.type({ text: 'a' })
    params.id = 2
    await pass(500)
    expect(sent()).toEqual([['1', { text: 'a' }]])
  })

  test('an unmount behind a request in flight sends when that has ended', async () => {
    const { editor, requests, sent } = await openNote()
    await editor.type({ text: 'a' })
    await pass(500)
    await editor.type({ text: 'ab' })
    await step(editor.unmount)
    expect(sent()).toHaveLength(1)
    await step(() => requests[0].answer({}))
    expect(sent()[1]).toEqual(['1', { text: 'ab' }])
  })

  test.each([
    ['hidden', () => step(() => setVisibility('hidden'))],
    ['put in the background', () => step(() => setAppState({ focused: false }))],
    ['left', leavePage],
    ['about to be left, and then left', () => step(() => dispatchEvent(new Event('beforeunload'))).then(leavePage)],
    ['hidden and then left', () => step(() => setVisibility('hidden')).then(leavePage)],
  ])('a page that is %s sends once, with keepalive', async (_, leave) => {
    const { client, editor, requests } = await openNote()
    await editor.type({ text: 'a' })
    await leave()
    expect(requests).toMatchObject([{ body: { text: 'a' }, init: { keepalive: true }, aborted: false }])
    await step(client.reset)
  })

  test('keepalive is left out for a body past 64 KiB, counted in bytes over all records', async () => {
    const { client, editor, requests } = await openNote()
    await editor.type({ text: 'é'.repeat(33_000) })
    for (const id of [2, 3]) await mountEditor(client, { id }).type({ text: 'a'.repeat(40_000) })
    await leavePage()
    const writes = requests.filter(({ body }) => body)
    expect(writes.map(({ init }) => init.keepalive)).toEqual([undefined, true, undefined])
    await step(client.reset)
  })

  test.each([[{ text: 'ab' }], [undefined]])(
    'a page that is left replaces its request in flight with one that outlives it (then typed: %j)',
    async (more) => {
      const { editor, requests } = await openNote()
      await editor.type({ text: 'a', title: 'b' })
      await pass(500)
      if (more) await editor.type(more)
      await leavePage()
      expect(requests).toMatchObject([
        { aborted: true },
        { body: { text: 'a', title: 'b', ...more }, init: { keepalive: true } },
      ])
      await step(() => requests[1].answer({}))
      expect([editor.last.status, editor.texts()]).toEqual(['saved', ['Text', 'a', ...(more ? ['ab'] : [])]])
    },
  )

  test('a request whose endpoint has keepalive is left to outlive the page', async () => {
    const { editor, requests } = await openNote({ edit: editorOf({ keepalive: true }) })
    await editor.type({ text: 'a' })
    await pass(500)
    await leavePage()
    expect(requests).toMatchObject([{ init: { keepalive: true }, aborted: false }])
    await step(() => requests[0].answer({}))
  })

  test('once everything is saved, the page has no listener left', async () => {
    const [added, removed] = ['addEventListener', 'removeEventListener'].map((name) => jest.spyOn(window, name))
    const { editor, requests } = await openNote()
    await editor.type({ text: 'a' })
    await pass(500)
    removed.mockClear()
    await step(() => requests[0].answer({}))
    expect(removed).toHaveBeenCalledWith(...added.mock.calls.find(([type]) => type === 'pagehide'))
  })
})

describe('a reset', () => {
  test.each([
    ['drops the changes', true, []],
    ['that does not come leaves the changes to be sent', false, [['1', { text: 'a' }]]],
  ])("just after another tab's write has unmounted the form %s", async (_, resets, expected) => {
    const { client, editor, sent } = await openNote()
    await editor.type({ text: 'a' })
    addEventListener('storage', editor.unmount, { once: true })
    await step(() => dispatchEvent(new StorageEvent('storage', { key: 'token' })))
    await pass(50)
    if (resets) await step(client.reset)
    await pass(200)
    expect(sent()).toEqual(expected)
    await step(client.reset)
  })

  test('drops what is unsent, and what fails afterwards', async () => {
    const { client, editor, requests, sent } = await openNote()
    await editor.type({ text: 'a' })
    await pass(500)
    await editor.type({ text: 'ab' })
    const outcome = editor.last.flush()
    await step(client.reset)
    await step(() => requests[0].fail())
    await step(() => requests[1].answer(noteOf(1)))
    await reconnect()
    await leavePage()
    await pass(10_000)
    expect(editor.last).toMatchObject({ status: 'idle', note: noteOf(1) })
    expect([sent().length, (await outcome).aborted]).toEqual([1, true])
  })

  test('lets the next user save at once, with nothing of the last one', async () => {
    const { client, editor, sent } = await openNote()
    await editor.type({ text: 'a' })
    await pass(500)
    await editor.type({ text: 'ab' })
    await step(client.reset)
    await editor.type({ title: 'b' })
    await pass(500)
    expect(sent()[1]).toEqual(['1', { title: 'b' }])
  })

  test('ignores what an editor from before it hands in once it has gone', async () => {
    const { client, editor, sent } = await openNote()
    await step(client.reset)
    await step(editor.unmount)
    await editor.type({ text: 'Private' })
    await pass(10_000)
    expect(sent()).toEqual([])
  })
})

describe('mistakes', () => {
  test.each([
    ['endpoint', '/notes/1', {}],
    ['endpoint', editNote({ params: { id: 1 } }), {}],
    ['endpoint', endpoint(createTask('notes/save', () => {})), {}],
    ['wait', editNote, { wait: -1 }],
    ['wait', editNote, { wait: '500' }],
    ['maxWait', editNote, { maxWait: NaN }],
  ])('a bad %s is a UsageError that names it (%#)', (name, source, options) => {
    const Editor = () => useAutosave(source, options) && null
    const view = show(
      network().client,
      <Boundary>
        <Editor />
      </Boundary>,
    )
    expect(view.text()).toBe('UsageError')
    expect(takeLogs().join()).toMatch(new RegExp(`useAutosave needs.*\\b${name}\\b`))
  })

  test.each([['text'], [null], [['a']], [new Event('input')]])('save(%p) is a UsageError', async (changes) => {
    const { editor } = await openNote()
    expect(() => editor.last.save(changes)).toThrow(UsageError)
  })

  test('a missing param is no error until something is saved, and nothing is sent', async () => {
    const { client, requests } = network()
    const hook = mount(client, () => useAutosave(editNote, { params: { id: undefined } }), { read: (all) => all })
    expect(hook.last[1].status).toBe('idle')
    await step(() => hook.last[0]({ text: 'a' }))
    await pass(500)
    expect(hook.last[1].error).toMatchObject({ name: 'UsageError', message: expect.stringContaining('params.id') })
    expect(requests).toEqual([])
    await step(client.reset)
  })

  test('an optimistic that throws is an error, and the changes are kept for the next send', async () => {
    const optimistic = (_, { body }) => body.text === 'bad' && body.no.such
    const { editor, sent } = await openNote({ optimistic })
    await editor.type({ text: 'a' })
    await editor.type({ text: 'bad', title: 'b' })
    await pass(500)
    expect(editor.last).toMatchObject({ error: { name: 'UsageError' } })
    await editor.type({ text: 'good' })
    await pass(500)
    expect(sent()).toEqual([['1', { text: 'good', title: 'b' }]])
  })
})
