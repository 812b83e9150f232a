import type { Entry } from '../../extend'
import { editableText, type Path } from '../edit'
import type { Edits } from '../edits'
import { errorText } from '../inspect'
import { type Child, h } from './dom'
import { bind, button, pathText } from './parts'

const NOT_JSON =
  'This data is too large to edit whole, or JSON would change it. Pick one of its values in the tree instead.'
const NO_DATA = 'An edit lies over the data of an entry, and this one has none yet.'

/** The form in which an entry's data, or one value in it, is changed. */
export class Editor {
  private draft: { key: string; path: Path; text: string | undefined; problem: string | undefined } | undefined

  open({ key, hasData }: Entry, path: Path, value: unknown): void {
    const text = editableText(value)
    this.draft = { key, path, text, problem: text !== undefined ? undefined : hasData ? NOT_JSON : NO_DATA }
  }

  view(entry: Entry, edits: Edits): Child {
    const { draft } = this
    if (draft?.key !== entry.key) return
    const { path, text } = draft
    const problem = draft.problem && h('p.problem', { role: 'alert' }, draft.problem)
    if (text === undefined) return problem

    const close = (): void => (this.draft = undefined)
    const save = (): void => {
      try {
        edits.add(entry, path, draft.text!)
        close()
      } catch (error) {
        draft.problem = errorText(error)
      }
    }
    const onkeydown = (event: KeyboardEvent): void => {
      const saves = event.key === 'Enter' && !event.isComposing && (event.ctrlKey || event.metaKey || path.length > 0)
      if (!saves && event.key !== 'Escape') return
      event.preventDefault()
      if (saves) save()
      else close()
    }
    const field = h('textarea', {
      'aria-label': `${pathText(path)} as JSON`,
      rows: path.length ? 1 : 8,
      spellcheck: false,
      mounted: (element) => element.focus(),
      onkeydown,
      ...bind(text, (typed) => (draft.text = typed)),
    })
    return h(
      'div.editor',
      { key: pathText(path) },
      h('div.heading', {}, `${pathText(path)} as JSON`),
      field,
      problem,
      h('div.actions', {}, button('Save', save), button('Cancel', close)),
    )
  }
}
