import { endpoint, useFetch } from 'fetchwell'
import { useAutosave } from 'fetchwell/autosave'
import { network } from '../support/network'
import { mount, step } from '../support/react'

export const getNote = endpoint('/notes/:id')

/** An endpoint that shows its body in the note. */
export const editorOf = ({ replay = false, ...options } = {}) =>
  endpoint('PATCH /notes/:id', {
    optimistic: (patch, { params, body }) => patch(getNote({ params }), (note) => ({ ...note, ...body }), { replay }),
    ...options,
  })

export const editNote = editorOf()

export const noteOf = (id, fields?) => ({ id, title: 'Title', text: 'Text', ...fields })

/** Mounts a hook that shows a note and edits it. Its props are the note's id and the options of `useAutosave`. */
export function mountEditor(client, { edit = editNote, read = undefined, strict = false, ...props } = {}) {
  function useEditor({ id = 1, ...options }) {
    const { data: note } = useFetch(getNote({ params: { id } }), read)
    const [save, state] = useAutosave(edit, { params: { id }, ...options })
    return { note, save, ...state }
  }
  const hook = mount(client, useEditor, { props, strict })
  return Object.assign(hook, {
    type: (changes) => step(() => hook.last.save(changes)),
    /** Each text that has been on screen, once. */
    texts: () => hook.renders.map(({ note }) => note?.text).filter((text, at, all) => text !== all[at - 1]),
  })
}

/** A client that has notes 1 and 2, and an editor on the first. Requests wait until the test answers them. */
export async function openNote(props?, config?) {
  const { client, requests } = network({ staleTime: Infinity, ...config })
  for (const id of [1, 2]) client.setData(getNote({ params: { id } }), noteOf(id))
  const editor = mountEditor(client, props)
  await step()
  const sent = () => requests.filter(({ body }) => body).map(({ line, body }) => [line.split('/').pop(), body])
  return { client, requests, editor, sent }
}
