// The panel of one cache: when it follows, when it draws, and the frame around its tabs.

import { inBackground, type Timer } from '../../base/timer'
import { type Cache, extend, type Extension } from '../../extend'
import type { Outbox } from '../../offline'
import { Edits } from '../edits'
import { EntryIndex } from '../entry-index'
import { History } from '../history'
import { Holds } from '../holds'
import { Network } from '../network'
import { type Child, h, type Markup, Screen } from './dom'
import { createHost, type Host } from './host'
import { button, duration, select, titled } from './parts'
import { fitHeight, resizer } from './resizer'
import type { TabName } from './scene'
import { Workspace } from './workspace'

/** Changes in the cache are drawn together, this many ms after the first. */
const DRAW_DELAY = 40
/** How often an open panel catches up with what only time changes, in ms. */
const REVIEW_TIME = 500

const LATENCIES = { 0: 'None', 300: '300 ms', 1000: '1 s', 3000: '3 s', 10000: '10 s' }

/** What stays the same when the client changes. */
export interface Placement {
  isOpen: boolean
  height?: number
}

export class Panel implements Extension {
  private readonly history: History
  private readonly network: Network
  private readonly holds: Holds
  private readonly edits: Edits
  private unfollow: (() => void)[] = []
  private outbox: Outbox | undefined
  private page: { host: Host; screen: Screen } | undefined
  /** Only an open panel has one. */
  private workspace: Workspace | undefined
  private drawTimer: Timer | undefined
  private reviewTimer: Timer | undefined
  private isDrawing = false

  /** Changes nothing, as React may throw the result away. */
  constructor(
    private readonly cache: Cache,
    private readonly placement: Placement,
  ) {
    this.history = new History(cache)
    this.network = new Network(cache)
    this.holds = new Holds(cache, this.drawSoon)
    this.edits = new Edits(cache, this.drawSoon)
  }

  start(): void {
    // React Native runs effects, and has no page.
    if (this.page || typeof document === 'undefined') return
    const host = createHost()
    this.page = { host, screen: new Screen(host.container, this.draw) }
    this.history.start()
    this.setOpen(this.placement.isOpen)
    this.draw()
  }

  stop(): void {
    this.page?.host.remove()
    this.page = undefined
    this.closeWorkspace()
    this.history.stop()
    this.network.stop()
    this.holds.stop()
    this.edits.stop()
    clearTimeout(this.drawTimer)
    this.drawTimer = undefined
  }

  showOutbox(outbox: Outbox | undefined): void {
    if (outbox === this.outbox) return
    this.outbox = outbox
    this.draw()
  }

  /** What was selected, typed or opened may be the last user's. */
  reset(): void {
    const { current } = this.workspace!
    // Afterwards, since an extension that is added during an event would hear that event too.
    void Promise.resolve().then(() => {
      if (!this.workspace) return
      this.openWorkspace(current)
      this.draw()
    })
  }

  private setOpen(isOpen: boolean): void {
    this.placement.isOpen = isOpen
    if (isOpen) this.openWorkspace()
    else this.closeWorkspace()
  }

  private openWorkspace(tab?: TabName): void {
    this.closeWorkspace()
    const index = new EntryIndex(this.cache, this.drawSoon)
    const review = (): void => {
      this.reviewTimer = inBackground(review, REVIEW_TIME)
      index.review()
      this.draw()
    }
    this.workspace = new Workspace(index, tab)
    this.unfollow = [extend(this.cache, index), extend(this.cache, this)]
    this.reviewTimer = inBackground(review, REVIEW_TIME)
  }

  private closeWorkspace(): void {
    for (const unfollow of this.unfollow.splice(0)) unfollow()
    this.workspace = undefined
    clearTimeout(this.reviewTimer)
  }

  private readonly drawSoon = (): void => {
    this.drawTimer ??= inBackground(this.draw, DRAW_DELAY)
  }

  private readonly draw = (): void => {
    const { page, workspace } = this
    // Removing a field that was typed in sends its `change` event.
    if (!page || this.isDrawing) return
    clearTimeout(this.drawTimer)
    this.drawTimer = undefined
    const { host, screen } = page
    const { shadow } = host
    const hadFocus = !!shadow.activeElement
    this.isDrawing = true
    try {
      screen.draw(workspace ? this.frame(workspace) : this.launcher())
    } finally {
      this.isDrawing = false
    }
    host.makeRoom(workspace ? fitHeight(this.placement.height) : 0)
    if (!hadFocus || shadow.activeElement) return
    const places = ['.detail', '[role=tab][aria-selected=true]', '.launcher']
    places
      .map((place) => shadow.querySelector<HTMLElement>(place))
      .find(Boolean)
      ?.focus({ preventScroll: true })
  }

  private launcher(): Markup {
    const { network, holds, edits } = this
    const conditions = [
      network.isOffline && 'Offline',
      network.latency > 0 && `+${duration(network.latency)} latency`,
      holds.byKey.size > 0 && `${holds.byKey.size} held`,
      edits.byEntry.size > 0 && `${edits.byEntry.size} edited`,
    ].filter(Boolean)
    const text = conditions.join(', ')
    const name = `Open fetchwell devtools${text && `: ${text}`}`
    const props = { type: 'button', 'aria-label': name, title: name, 'aria-expanded': false, 'data-on': !!text }
    return h('button.launcher', { ...props, onclick: () => this.setOpen(true) }, h('span.mark'), text)
  }

  private frame(workspace: Workspace): Markup {
    const { cache, history, holds, edits, outbox, placement } = this
    const height = fitHeight(placement.height)
    const close = (): void => this.setOpen(false)
    const onkeydown = ({ key, defaultPrevented, target }: KeyboardEvent): void => {
      // In a search box that has text, Escape clears it.
      const isSearch = target instanceof HTMLInputElement && !!target.value
      if (key === 'Escape' && !defaultPrevented && !isSearch) close()
    }
    const closer = h('button.close', { type: 'button', 'aria-label': 'Close fetchwell devtools', onclick: close })
    return h(
      'section.panel',
      { 'aria-label': 'fetchwell devtools', style: { height: `${height}px` }, onkeydown },
      workspace.view({ cache, history, holds, edits, outbox, height }, [this.conditions(), closer], this.notices()),
      resizer(height, (wanted) => (placement.height = wanted)),
    )
  }

  private conditions(): Markup {
    const { network } = this
    const { latency, isOffline } = network
    return h(
      'div.conditions',
      { role: 'group', 'aria-label': 'Conditions', 'data-slow': latency > 0 },
      select<string>('Latency', LATENCIES, String(latency), (ms) => network.setLatency(Number(ms))),
      button('Offline', () => network.setOffline(!isOffline), { 'aria-pressed': isOffline }),
    )
  }

  /** The entries that are held or edited. */
  private notices(): Child {
    const { holds, edits, history } = this
    const notice = (text: string, key: string, label: string, end: () => void): Markup =>
      h(
        'div.held',
        { key },
        text,
        titled(key),
        button(label, () => history.byPanel(end)),
      )
    return [
      Array.from(holds.byKey, ([key, { state }]) =>
        notice(state === 'loading' ? 'Held loading:' : 'Held in error:', key, 'Release', () => holds.release(key)),
      ),
      Array.from(edits.byEntry.keys(), (entry) => notice('Edited:', entry.key, 'Undo', () => edits.undo(entry))),
    ]
  }
}
