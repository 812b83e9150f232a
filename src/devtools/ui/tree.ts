import type { Path } from '../edit'
import { brief, isGetter, type Part, type Parts, partsOf, summary } from '../inspect'
import { type Child, h, type Markup, type Props } from './dom'

/** More parts than this are grouped into ranges, so that opening anything draws little. */
const RANGE = 100
/** A root with no more parts than this shows theirs too, if they are as few. */
const FEW = 8

type Edit = (path: Path, value: unknown) => void

interface Extras {
  /** Makes plain values buttons. */
  edit?: Edit
  /** Places to open and point out. */
  marks?: Path[]
}

interface Place {
  id: string
  ancestors: unknown[]
  /** Unset below anything that cannot be copied with a change. */
  path: Path | undefined
  opensAtFirst: boolean
  extras: Extras
}

function isEditable(value: unknown): boolean {
  return value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)
}

/** Any value, as text that opens level by level. */
export class Tree {
  /** The places that somebody has opened or closed. */
  private readonly toggled = new Map<string, boolean>()

  /** `id` names the value, for remembering what is open. */
  view(id: string, value: unknown, extras: Extras = {}): Markup {
    const place = { id, ancestors: [], path: [], opensAtFirst: true, extras }
    return h('ul.tree', {}, this.node({ name: '', value }, place))
  }

  private node({ name, value }: Part, place: Place, key?: number): Markup {
    const { id, ancestors, path, extras } = place
    const marks = path ? (extras.marks ?? []).filter((mark) => path.every((step, index) => step === mark[index])) : []
    const isMarked = marks.some((mark) => mark.length === path!.length)
    const item = { key, 'data-marked': isMarked || undefined }
    const label = name && h('span.name', {}, `${name}: `)
    if (typeof value === 'object' && ancestors.includes(value))
      return h('li.leaf', item, label, h('span.dim', {}, '(circular)'))

    const text = (words: string): Markup => h('span.value', { 'data-type': typeof value }, words)
    const parts = partsOf(value)
    if (parts) {
      const isSmall = typeof value === 'object' && !isGetter(value) && (!ancestors.length || parts.size <= FEW)
      const isOpen = this.toggled.get(id) ?? ((place.opensAtFirst && isSmall) || (marks.length > 0 && !isMarked))
      const content = isOpen && this.range(parts, 0, parts.size, { ...place, ancestors: [...ancestors, value] })
      return this.branch(id, item, [label, text(isOpen ? brief(value) : summary(value))], content)
    }
    const { edit } = extras
    if (!edit || !path || !isEditable(value)) return h('li.leaf', item, label, text(brief(value)))
    const props = { type: 'button', title: 'Change this value', onclick: () => edit(path, value) }
    return h('li.leaf', item, h('button.editable', props, label, text(brief(value))))
  }

  private branch(id: string, item: Props, label: Child, content: Markup[] | false): Markup {
    const props = { type: 'button', 'aria-expanded': !!content, onclick: () => this.toggled.set(id, !content) }
    return h('li', item, h('button.branch', props, label), content && h('ul', {}, content))
  }

  private range(parts: Parts, start: number, end: number, parent: Place): Markup[] {
    let span = 1
    while (span * RANGE < end - start) span *= RANGE
    return Array.from({ length: Math.ceil((end - start) / span) }, (_, offset) => {
      const from = start + offset * span
      const to = Math.min(from + span, end)
      if (span > 1) {
        const id = `${parent.id}/${from}+${span}`
        const content = !!this.toggled.get(id) && this.range(parts, from, to, parent)
        return this.branch(id, { key: from }, h('span.dim', {}, `[${from} … ${to - 1}]`), content)
      }
      const part = parts.at(from)
      const path = parent.path && part.step !== undefined ? [...parent.path, part.step] : undefined
      const opensAtFirst = parent.ancestors.length === 1 && parts.size <= FEW && part.step !== from
      return this.node(part, { ...parent, id: `${parent.id}/${part.name}`, path, opensAtFirst }, from)
    })
  }
}
