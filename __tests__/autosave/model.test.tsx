// Typing, answers, failures, reloads, unmounts and resets in a random order, against a server that keeps each user's notes.

import fc from 'fast-check'
import { collection } from 'fetchwell/collections'
import { entity } from 'fetchwell/entities'
import { fakeTime, network } from '../support/network'
import { pass, step } from '../support/react'
import { editorOf, getNote, mountEditor, noteOf } from './support'

const RUNS = Number(process.env.MODEL_RUNS ?? 60)
const IDS = [1, 2]

const pick = (...values) => fc.constantFrom(...values)
const action = (kind, weight, fields = {}) => ({ weight, arbitrary: fc.record({ kind: pick(kind), ...fields }) })
const hook = pick(0, 1)
const actions = fc.array(
  fc.oneof(
    action('type', 6, { hook, field: pick('text', 'title') }),
    action('wait', 4, { ms: pick(100, 500, 5000) }),
    action('serve', 5, { which: fc.nat() }),
    action('answer', 6, { which: fc.nat() }),
    action('fail', 2, { which: fc.nat() }),
    action('flush', 1, { hook }),
    action('reload', 2),
    action('reconnect', 1),
    action('switch', 1, { hook, id: pick(...IDS) }),
    action('toggle', 1, { hook }),
    action('reset', 1),
  ),
  { minLength: 15, maxLength: 45 },
)
const setUps = fc.record({
  replay: fc.boolean(),
  invalidates: fc.boolean(),
  stores: pick('nothing', 'setData', 'normalize', 'collection'),
})

async function play({ replay, invalidates, stores }, script) {
  const fresh = () => Object.fromEntries(IDS.map((id) => [id, noteOf(id)]))
  let user = 0
  /** By user: what the server has, and what was typed last. */
  const [stored, typed] = [[fresh()], [fresh()]]
  const { client, requests } = network({ staleTime: 0, headers: () => ({ 'x-user': `${user}` }) })
  const normalize = stores === 'normalize' ? entity('notes') : undefined
  const edit = editorOf({
    ...(stores === 'collection' && collection({ details: getNote }).updates()),
    replay,
    normalize,
    invalidates: invalidates && getNote,
    onSuccess: (note, { params }) => stores === 'setData' && client.setData(getNote({ params }), note),
  })
  const open = (id) => Object.assign(mountEditor(client, { id, edit, read: { normalize } }), { id })
  const editors = [open(1), open(1)]
  const userOf = (request) => Number(request.headers.get('x-user'))
  const idOf = (request) => Number(request.line.split('/').pop())
  const pending = () => requests.filter((request) => !request.isOver)

  /** The server handles a request some time before the page hears of it. */
  function serve(request) {
    const notes = stored[userOf(request)]
    const id = idOf(request)
    if (request.result) return
    for (const value of Object.values(request.body ?? {})) expect(value).toMatch(`user ${userOf(request)} note ${id} `)
    request.result = notes[id] = { ...notes[id], ...request.body }
  }
  function answer(request) {
    serve(request)
    request.isOver = true
    request.answer(request.result)
  }
  const withRequest = (work) => (given) =>
    pending().length && step(() => work(pending()[given.which % pending().length]))

  let keys = 0
  const steps = {
    async type({ hook, field }) {
      const editor = editors[hook]
      if (!editor?.last.note) return
      const changes = { [field]: `user ${user} note ${editor.id} key ${++keys}` }
      Object.assign(typed[user][editor.id], changes)
      await editor.type(changes)
    },
    wait: ({ ms }) => pass(ms),
    serve: withRequest(serve),
    answer: withRequest(answer),
    fail: withRequest((request) => ((request.isOver = true), request.fail())),
    flush: ({ hook }) => step(editors[hook]?.last.flush),
    reload: () => step(() => void client.invalidate(getNote)),
    reconnect: () => step(() => dispatchEvent(new Event('online'))),
    switch: ({ hook, id }) => step(() => editors[hook] && editors[hook].update({ id: (editors[hook].id = id) })),
    toggle: ({ hook }) => step(() => (editors[hook] = editors[hook] ? void editors[hook].unmount() : open(1))),
    reset: () =>
      step(() => {
        user++
        stored.push(fresh())
        typed.push(fresh())
        client.reset()
      }),
  }

  /** Every render since the last check, so that a flicker counts too. */
  function check() {
    for (const editor of editors.filter(Boolean)) {
      for (const { note } of editor.renders.splice(0)) if (note) expect(note).toEqual(typed[user][editor.id])
      if (editor.last.note) expect(editor.last.note).toEqual(typed[user][editor.id])
      if (editor.last.status === 'saved') expect(stored[user][editor.id]).toEqual(typed[user][editor.id])
    }
    const writes = pending().filter((request) => request.body && userOf(request) === user)
    expect(new Set(writes.map(idOf)).size).toBe(writes.length)
  }

  try {
    await step()
    for (const given of script) {
      await steps[given.kind](given)
      check()
    }
    await steps.reconnect()
    await pass(5000)
    while (pending().length) {
      await step(() => answer(pending()[0]))
      check()
    }
    expect(stored[user]).toEqual(typed[user])
    for (const editor of editors.filter(Boolean)) expect(editor.last.status).toMatch(/idle|saved/)
  } finally {
    await step(() => editors.forEach((editor) => editor?.unmount()))
    await step(client.reset)
  }
}

test(
  'the screen always has the latest typing, and the server ends with it',
  async () => {
    fakeTime()
    await fc.assert(fc.asyncProperty(setUps, actions, play), { numRuns: RUNS, seed: 25 })
  },
  RUNS * 2000,
)
