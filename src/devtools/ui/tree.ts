import type { Path } from '../edit'
import { type Part, type Parts, partsOf, summary } from '../inspect'
import { type Child, h, type Markup } from './dom'

/** More parts than this are grouped into ranges, so that opening anything draws little. */
const RANGE = 100
/** A root with no more parts than this shows theirs too, if they are as few. */
const FEW = 8

type Edit = (path: Path, value: unknown) => void

interface Place {
  id: string
  ancestors: unknown[]
  /** Unset below anything that cannot be copied with a change. */
  path: Path | undefined
  opensAtFirst: boolean
  edit: Edit | undefined
}

function isEditable(value: unknown): boolean {
  return value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)
}

/** Any value, as text that opens level by level. */
export class Tree {
  /** The places that somebody has opened or closed. */
  private readonly toggled = new Map<string, boolean>()

  /** `id` names the value, for remembering what is open. With `edit`, plain values are buttons. */
  view(id: string, value: unknown, edit?: Edit): Markup {
    const place = { id, ancestors: [], path: [], opensAtFirst: true, edit }
    return h('ul.tree', {}, this.node({ name: '', value }, place))
  }

  private node({ name, value }: Part, place: Place, key?: number): Markup {
    const { id, ancestors, path, edit } = place
    const label = name && h('span.name', {}, `${name}: `)
    if (typeof value === 'object' && ancestors.includes(value))
      return h('li.leaf', { key }, label, h('span.dim', {}, '(circular)'))

    const text = h('span.value', { 'data-type': value === null ? 'undefined' : typeof value }, summary(value))
    const parts = partsOf(value)
    if (parts) {
      const inner = { ...place, ancestors: [...ancestors, value] }
      const opensAtFirst = place.opensAtFirst && typeof value === 'object' && (!ancestors.length || parts.size <= FEW)
      const isGetter = summary(value) === '(getter)'
      return this.branch(
        id,
        opensAtFirst && !isGetter,
        [label, text],
        () => this.range(parts, 0, parts.size, inner),
        key,
      )
    }
    if (!edit || !path || !isEditable(value)) return h('li.leaf', { key }, label, text)
    const props = { type: 'button', title: 'Change this value', onclick: () => edit(path, value) }
    return h('li.leaf', { key }, h('button.editable', props, label, text))
  }

  private branch(id: string, opensAtFirst: boolean, label: Child, content: () => Child, key?: number): Markup {
    const isOpen = this.toggled.get(id) ?? opensAtFirst
    const props = { type: 'button', 'aria-expanded': isOpen, onclick: () => this.toggled.set(id, !isOpen) }
    return h('li', { key }, h('button.branch', props, label), isOpen && h('ul', {}, content()))
  }

  private range(parts: Parts, start: number, end: number, parent: Place): Markup[] {
    let span = 1
    while (span * RANGE < end - start) span *= RANGE
    return Array.from({ length: Math.ceil((end - start) / span) }, (_, offset) => {
      const from = start + offset * span
      const to = Math.min(from + span, end)
      if (span > 1) {
        const label = h('span.dim', {}, `[${from} … ${to - 1}]`)
        return this.branch(
          `${parent.id}/${from}+${span}`,
          false,
          label,
          () => this.range(parts, from, to, parent),
          from,
        )
      }
      const part = parts.at(from)
      const path = parent.path && part.step !== undefined ? [...parent.path, part.step] : undefined
      const opensAtFirst = parent.ancestors.length === 1 && parts.size <= FEW && part.step !== from
      return this.node(part, { ...parent, id: `${parent.id}/${part.name}`, path, opensAtFirst }, from)
    })
  }
}
