import type { EntryIndex } from '../entry-index'
import { errorText } from '../inspect'
import { type Child, h, type Markup } from './dom'
import { EntitiesTab } from './entities'
import { EntriesTab } from './entries'
import { OutboxTab } from './outbox'
import { PatchesTab } from './patches'
import type { Scene, Tab, TabName } from './scene'
import { TimelineTab } from './timeline'

/** The tabs of an open panel, with all that they remember of the cache. */
export class Workspace {
  private readonly tabs: Record<TabName, Tab> = {
    Entries: new EntriesTab(),
    Timeline: new TimelineTab(),
    Patches: new PatchesTab(),
    Entities: new EntitiesTab(),
    Outbox: new OutboxTab(),
  }

  constructor(
    readonly index: EntryIndex,
    public current: TabName = 'Entries',
  ) {}

  /** `beside` goes next to the tabs, and `below` under them. */
  view(given: Omit<Scene, 'index' | 'show'>, beside: Child, below: Child): Child {
    const { tabs, index } = this
    const scene: Scene = {
      ...given,
      index,
      show: (name, id) => {
        this.current = name
        tabs[name].showAll?.(scene)
        tabs[name].list.reveal(id)
      },
    }
    // The counts need it to be up to date, whichever tab shows.
    index.read()
    const counts = (Object.keys(tabs) as TabName[]).map((name) => ({ name, count: tabs[name].count(scene) }))
    const inUse = counts.filter(({ count }) => count !== undefined)
    if (!inUse.some(({ name }) => name === this.current)) this.current = 'Entries'
    const { current } = this
    return [
      h('div.bar', {}, this.tabList(inUse), beside),
      below,
      h('div.body', { key: current, id: 'body', role: 'tabpanel', 'aria-label': current }, this.content(scene)),
    ]
  }

  private content(scene: Scene): Child {
    try {
      return this.tabs[this.current].view(scene)
    } catch (error) {
      // Data can be anything, and must not take the panel with it.
      this.tabs[this.current].list.selected = undefined
      return h('p.problem', { role: 'alert' }, `This cannot be shown. ${errorText(error)}`)
    }
  }

  private tabList(tabs: { name: TabName; count: number | undefined }[]): Markup {
    const onkeydown = (event: KeyboardEvent): void => {
      const at = tabs.findIndex(({ name }) => name === this.current)
      const to = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key]
      if (to === undefined) return
      const place = (to + tabs.length) % tabs.length
      event.preventDefault()
      this.current = tabs[place].name
      ;((event.currentTarget as HTMLElement).children[place] as HTMLElement).focus()
    }
    const buttons = tabs.map(({ name, count }) => {
      const isCurrent = name === this.current
      const props = { key: name, type: 'button', role: 'tab', 'aria-selected': isCurrent, tabindex: isCurrent ? 0 : -1 }
      return h(
        'button.tab',
        { ...props, 'aria-controls': isCurrent ? 'body' : undefined, onclick: () => (this.current = name) },
        name,
        !!count && h('span.count', { 'aria-hidden': true }, count),
      )
    })
    return h('div.tabs', { role: 'tablist', 'aria-label': 'Views', onkeydown }, buttons)
  }
}
