import { entriesAbove, isLive, type Row } from '../../entities/row'
import { viewOf } from '../../entities/views'
import { summary } from '../inspect'
import { pendingOf } from '../pending'
import { allTables, liveRows, titleOfRow } from '../tables'
import { type Child, h } from './dom'
import { entryBadge } from './entries'
import { List } from './list'
import { counted, group, link, matches, note, searchBox, split, titled } from './parts'
import { pendingView } from './patches'
import type { Scene, Tab } from './scene'
import { Tree } from './tree'

const SHOWN_ENTRIES = 50

export class EntitiesTab implements Tab {
  readonly list = new List()
  private readonly tree = new Tree()
  private search = ''

  count({ cache }: Scene): number | undefined {
    const tables = allTables(cache)
    return tables.length ? tables.reduce((sum, { rows }) => sum + rows.size, 0) : undefined
  }

  view(scene: Scene): Child {
    const { list, search } = this
    const all = liveRows(scene.cache)
    const selected = this.selectedRow(scene)
    const rows = list.view({
      label: 'Entities',
      items: search ? all.filter((row) => matches(titleOfRow(row), search)) : all,
      height: scene.height,
      empty: all.length ? 'No entity matches.' : 'No entity is stored.',
      idOf: titleOfRow,
      cells: (row) => [
        titled(titleOfRow(row)),
        h('span.remarks', {}, summary(viewOf(row))),
        !!row.layers && h('span.tag', {}, 'patched'),
      ],
    })
    const toolbar = h(
      'div.toolbar',
      {},
      searchBox(search, (text) => (this.search = text)),
    )
    return [toolbar, split(rows, selected && this.detail(selected, scene), list.selected)]
  }

  /** Looked up by each way of splitting its title, since a name and an id may both have spaces. */
  private selectedRow({ cache }: Scene): Row | undefined {
    const title = this.list.selected ?? ''
    const ids = [...title.matchAll(/ /g)].map(({ index }) => title.slice(index + 1))
    const rows = allTables(cache).flatMap((table) => ids.map((id) => table.rows.get(id)))
    return rows.find((row) => isLive(row) && titleOfRow(row) === title)
  }

  private detail(row: Row, scene: Scene): Child {
    const title = titleOfRow(row)
    const entries = entriesAbove(row)
    const lines = entries.slice(0, SHOWN_ENTRIES).map((entry) =>
      h(
        'li',
        { key: entry.key },
        entryBadge(entry),
        link(entry.key, () => scene.show('Entries', entry.key)),
      ),
    )
    return [
      h('div.subject', {}, titled(title)),
      group(
        `Shown by ${counted(entries.length, 'entry', 'entries')}`,
        h('ul.lines', {}, lines),
        entries.length > SHOWN_ENTRIES && note(`And ${entries.length - SHOWN_ENTRIES} more.`),
      ),
      row.layers
        ? pendingView(title, pendingOf(row), this.tree, scene)
        : group('Data', this.tree.view(title, viewOf(row))),
    ]
  }
}
