import { type Child, h, type Markup } from './dom'
import { note } from './parts'

/** As in styles.ts. */
const ROW_HEIGHT = 28
/** Drawn beyond each edge, so that scrolling shows no gap. */
const SPARE_ROWS = 4

export interface Listing<Item> {
  label: string
  items: readonly Item[]
  idOf(item: Item): string
  cells(item: Item): Child
  /** Shown in place of no items. */
  empty: string
  /** The most that can be in view, in pixels. */
  height: number
}

/** A list of which only the rows in view are drawn. Focus stays on the list, so that any row can go. */
export class List {
  selected: string | undefined = undefined
  private top = 0
  private mustReveal = false

  /** Selects an item, and scrolls to it when the list is next put in the page. */
  reveal(id: string): void {
    this.selected = id
    this.mustReveal = true
  }

  view<Item>(listing: Listing<Item>): Markup {
    const { label, items, idOf, cells, empty, height } = listing
    if (!items.length) return note(empty)
    if (this.mustReveal) this.top = Math.max(0, this.indexIn(listing) - 2) * ROW_HEIGHT
    this.mustReveal = false
    const count = Math.ceil(height / ROW_HEIGHT) + 2 * SPARE_ROWS
    const first = Math.max(0, Math.min(Math.floor(this.top / ROW_HEIGHT) - SPARE_ROWS, items.length - count))
    let hasSelected = false
    const rows = items.slice(first, first + count).map((item, offset) => {
      const id = idOf(item)
      const isSelected = id === this.selected
      hasSelected ||= isSelected
      const props = {
        key: id,
        id: isSelected ? 'selected' : undefined,
        role: 'option',
        'aria-selected': isSelected,
        'aria-posinset': first + offset + 1,
        'aria-setsize': items.length,
        style: { top: `${(first + offset) * ROW_HEIGHT}px` },
        onclick: () => (this.selected = id),
      }
      return h('div.row', props, cells(item))
    })
    const props = {
      role: 'listbox',
      'aria-label': label,
      'aria-activedescendant': hasSelected ? 'selected' : undefined,
      tabindex: 0,
      mounted: (element: HTMLElement) => (element.scrollTop = this.top),
      onscroll: (event: Event) => (this.top = (event.target as HTMLElement).scrollTop),
      onkeydown: (event: KeyboardEvent) => this.move(event, listing),
    }
    return h('div.list', props, h('div.rows', { style: { height: `${items.length * ROW_HEIGHT}px` } }, rows))
  }

  private indexIn<Item>({ items, idOf }: Listing<Item>): number {
    return items.findIndex((item) => idOf(item) === this.selected)
  }

  private move<Item>(event: KeyboardEvent, listing: Listing<Item>): void {
    const { items, idOf } = listing
    const element = event.currentTarget as HTMLElement
    const room = element.clientHeight || listing.height
    const page = Math.floor(room / ROW_HEIGHT)
    const steps: Record<string, number | undefined> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      Home: -Infinity,
      End: Infinity,
      Enter: 0,
      ' ': 0,
    }
    const step = steps[event.key]
    if (step === undefined) return
    event.preventDefault()
    const index = Math.max(0, Math.min(this.indexIn(listing) + step, items.length - 1))
    this.selected = idOf(items[index])
    element.scrollTop = this.top = Math.min(index * ROW_HEIGHT, Math.max(this.top, (index + 1) * ROW_HEIGHT - room))
  }
}
