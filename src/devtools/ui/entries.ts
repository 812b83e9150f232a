import { type Entry, invalidate } from '../../extend'
import { abortEntry, hookErrorOf, refetch, remove } from '../../extend/devtools'
import { callFor } from '../actions'
import type { Path } from '../edit'
import { EDIT_ID, editedData, hasUpdates } from '../edits'
import { countHooks, type Listed, type Order, type State, stateName, STATES } from '../entry-index'
import { findIn } from '../find'
import type { Request } from '../history'
import type { HeldState } from '../holds'
import { errorText, summary } from '../inspect'
import { pendingOf } from '../pending'
import { type Child, h, type Markup } from './dom'
import { Editor } from './editor'
import { List } from './list'
import {
  age,
  badge,
  button,
  clockTime,
  counted,
  facts,
  group,
  link,
  note,
  pathText,
  searchBox,
  select,
  split,
  titled,
} from './parts'
import { pendingView } from './patches'
import type { Scene, Tab } from './scene'
import { reasonOf, requestLines } from './timeline'
import { Tree } from './tree'

const ORDERS: Record<Order, string> = { key: 'Key', state: 'State', age: 'Last updated', hooks: 'Hooks' }
const SHOWN_REQUESTS = 5
const SHOWN_MATCHES = 20

/** Where an entry's data last came from, as far as the logical clock tells. */
function originOf({ key, since, origin }: Entry, { history, show }: Scene): Child {
  const request = history.find((request) => request.since === since)
  const to = (text: string, { since }: Request): Markup => link(text, () => show('Timeline', String(since)))
  if (request?.key) return to(`The answer to a request (${reasonOf(request)})`, request)
  if (request) return to(`The patch of ${request.title}`, request)
  if (origin === 'initial') return 'initialData'
  if (origin === 'storage') return 'Storage'
  if (origin === 'server') return 'The server, by hydration'
  if (origin === 'replay') return 'A patch with replay'
  if (origin === 'set' || origin === 'patch') return 'setData or patch'
  const read = history.find((request) => request.key === key && request.since < since)
  return read?.call?.grows ? to(`The events of a stream (${reasonOf(read)})`, read) : 'An earlier request or update'
}

function matchesView({ data }: Entry, search: string): Markup {
  const { matches, isCut } = findIn(data, search, SHOWN_MATCHES)
  const lines = matches.map(({ path, value }) => h('li', {}, h('span.name', {}, `${pathText(path)} `), summary(value)))
  return group(
    'Found in the data',
    h('ul.differences', {}, lines),
    isCut ? note('There may be more.') : !lines.length && note('Nothing.'),
  )
}

export function entryBadge(entry: Entry): Markup {
  const state = stateName(entry)
  return badge(state, entry.load?.state === 'growing' && state === 'loading' ? 'streaming' : state)
}

export class EntriesTab implements Tab {
  readonly list = new List()
  private readonly tree = new Tree()
  private readonly editor = new Editor()

  count({ cache }: Scene): number {
    return cache.entries.size
  }

  showAll({ index }: Scene): void {
    index.arrange({ search: '', content: '', filter: undefined })
  }

  view(scene: Scene): Child {
    const { cache, index, height } = scene
    const { selected } = this.list
    const entry = selected === undefined ? undefined : cache.entries.get(selected)
    const rows = this.list.view({
      label: 'Entries',
      items: index.read(),
      height,
      empty: cache.entries.size ? 'No entry matches.' : 'The cache is empty.',
      idOf: (listed) => listed.entry.key,
      cells: (listed) => this.cells(listed, scene),
    })
    return [this.toolbar(scene), split(rows, entry && this.detail(entry, scene), selected)]
  }

  private toolbar({ index }: Scene): Markup {
    const chip = (state: State): Markup => {
      const isOn = index.filter === state
      const props = { type: 'button', 'data-state': state, 'data-none': !index.counts[state], 'aria-pressed': isOn }
      const onclick = (): void => index.arrange({ filter: isOn ? undefined : state })
      return h('button.chip', { ...props, onclick }, `${state} `, h('b', {}, index.counts[state]))
    }
    return h(
      'div.toolbar',
      {},
      searchBox(index.search, (search) => index.arrange({ search })),
      searchBox(index.content, (content) => index.arrange({ content }), 'Find in data'),
      select('Sort', ORDERS, index.order, (order) => index.arrange({ order })),
      h('div.chips', { role: 'group', 'aria-label': 'Filter by state' }, STATES.map(chip)),
    )
  }

  private cells({ entry }: Listed, { holds, edits }: Scene): Child {
    return [
      entryBadge(entry),
      titled(entry.key),
      holds.byKey.has(entry.key) && h('span.tag', {}, 'held'),
      edits.byEntry.has(entry) && h('span.tag', {}, 'edited'),
      hasUpdates(entry) && h('span.tag', {}, 'patched'),
      h('span.figure', {}, counted(countHooks(entry), 'hook')),
      h('span.figure', {}, entry.updatedAt ? age(Date.now() - entry.updatedAt) : '–'),
    ]
  }

  private actions(entry: Entry, { cache, history, holds, edits }: Scene): Markup {
    const { key, hasData } = entry
    const isPatched = hasUpdates(entry)
    const held = holds.byKey.get(key)
    const call = held?.call ?? callFor(entry, history)
    const act = (work: () => void) => () => history.byPanel(work)
    const unknown = call ? undefined : 'No hook has said how to load this entry.'
    const holdButton = (label: string, state: HeldState): Markup => {
      const isOn = held?.state === state
      const hold = (): void => {
        edits.undo(entry)
        holds.hold(entry, call!, state)
      }
      const toggle = isOn ? act(() => holds.release(key)) : call && !isPatched && act(hold)
      return button(label, toggle, { 'aria-pressed': isOn, title: isPatched ? 'An update of it is pending.' : unknown })
    }
    const forget = (): void => {
      holds.release(key)
      remove(cache, [{ find: () => [entry] }])
    }
    return h(
      'div.actions',
      {},
      button('Refetch', call && act(() => refetch(entry, call)), { title: unknown }),
      button(
        'Invalidate',
        act(() => invalidate(entry)),
      ),
      button('Abort', entry.load && act(() => abortEntry(entry))),
      button('Remove', act(forget)),
      button('Edit', () => this.editor.open(entry, [], editedData(entry))),
      button('Log', hasData && (() => console.log(key, entry.data)), { title: 'Writes the data to the console.' }),
      holdButton('Hold loading', 'loading'),
      holdButton('Hold error', 'failed'),
    )
  }

  private detail(entry: Entry, scene: Scene): Child {
    const { key, error, hasData, updatedAt, load } = entry
    const requests = scene.history.list().filter((request) => request.key === key)
    const pending = pendingOf(scene.cache, entry)
    const refusal = hookErrorOf(entry)
    const body = (error as { data?: unknown } | undefined)?.data
    const edit = (path: Path, value: unknown): void => this.editor.open(entry, path, value)
    return [
      h('div.subject', {}, entryBadge(entry), titled(key)),
      this.actions(entry, scene),
      this.editor.view(entry, scene.edits),
      error && h('div.problem', {}, errorText(error), body !== undefined && this.tree.view(`error ${key}`, body)),
      refusal && h('div.problem', {}, `In a hook: ${errorText(refusal)}`),
      facts({
        'Data from': hasData && originOf(entry, scene),
        Updated: updatedAt > 0 && `${age(Date.now() - updatedAt)} ago, at ${clockTime(updatedAt)}`,
        Hooks: [countHooks(entry), entry.names && ` (${entry.names.join(', ')})`],
        Replays: !!load?.replays && `${counted(load.replays.writes.length, 'write')} will run again over the answer`,
        Invalidated:
          entry.stale && (hasUpdates(entry) ? 'Reloads when its patches are gone' : !load && 'Reloads when next used'),
      }),
      !!scene.index.content.trim() && matchesView(entry, scene.index.content),
      pending.changes.some(({ requestId }) => requestId !== EDIT_ID)
        ? pendingView(key, pending, this.tree, scene)
        : group(
            'Data',
            hasData ? this.tree.view(key, entry.data, { edit, marks: pending.places }) : note('It has no data.'),
          ),
      requests.length > 0 && group('Requests', requestLines(requests.slice(0, SHOWN_REQUESTS), scene)),
    ]
  }
}
