import type { InspectedEntity } from '../../extend/entities'
import { contains } from '../find'
import { summary } from '../inspect'
import { pendingOf } from '../pending'
import { allTables, isStored, storedEntities, tablesIn, titleOfEntity } from '../tables'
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
  private content = ''

  count({ cache }: Scene): number | undefined {
    return allTables(cache).length ? storedEntities(cache).length : undefined
  }

  view(scene: Scene): Child {
    const { list, search, content } = this
    const isPicked = (entity: InspectedEntity): boolean =>
      matches(titleOfEntity(entity), search) && contains(tablesIn(scene.cache)!.dataOf(entity), content)
    const all = storedEntities(scene.cache)
    const selected = this.selectedEntity(scene)
    const rows = list.view({
      label: 'Entities',
      items: search || content ? all.filter(isPicked) : all,
      height: scene.height,
      empty: all.length ? 'No entity matches.' : 'No entity is stored.',
      idOf: titleOfEntity,
      cells: (entity) => [
        titled(titleOfEntity(entity)),
        h('span.remarks', {}, summary(tablesIn(scene.cache)!.dataOf(entity))),
        !!entity.layers && h('span.tag', {}, 'patched'),
      ],
    })
    const toolbar = h(
      'div.toolbar',
      {},
      searchBox(search, (text) => (this.search = text)),
      searchBox(content, (text) => (this.content = text), 'Find in data'),
    )
    return [toolbar, split(rows, selected && this.detail(selected, scene), list.selected)]
  }

  /** Looked up by each way of splitting its title, since a name and an id may both have spaces. */
  private selectedEntity({ cache }: Scene): InspectedEntity | undefined {
    const title = this.list.selected ?? ''
    const ids = [...title.matchAll(/ /g)].map(({ index }) => title.slice(index + 1))
    const found = allTables(cache).flatMap((table) => ids.map((id) => table.get(id)))
    return found.find((entity) => entity && isStored(entity) && titleOfEntity(entity) === title)
  }

  private detail(entity: InspectedEntity, scene: Scene): Child {
    const title = titleOfEntity(entity)
    const entries = tablesIn(scene.cache)!.entriesOf(entity)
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
      entity.layers
        ? pendingView(title, pendingOf(scene.cache, entity), this.tree, scene)
        : group('Data', this.tree.view(title, tablesIn(scene.cache)!.dataOf(entity))),
    ]
  }
}
