import type { Entry } from '../../extend'
import type { InspectedEntity } from '../../extend/entities'
import type { Difference } from '../diff'
import { EDIT_ID } from '../edits'
import { type Change, type Pending, pendingOf } from '../pending'
import { patchedEntities, titleOfEntity } from '../tables'
import { type Child, h, type Markup } from './dom'
import { List } from './list'
import { badge, counted, group, link, note, pathText, split, titled } from './parts'
import type { Scene, Tab } from './scene'
import { Tree } from './tree'

function differenceLine({ path, before, after }: Difference): Markup {
  return h(
    'li',
    {},
    h('span.name', {}, `${pathText(path)} `),
    before === undefined ? 'added ' : after === undefined && 'removed ',
    before && h('del', {}, before),
    before && after && ' → ',
    after && h('ins', {}, after),
  )
}

function changeView(
  { requestId, isConfirmed, replays, entity, list, isCut }: Change,
  { history, show }: Scene,
): Markup {
  const update = history.find(({ id, key }) => id === requestId && !key)
  const unknown = requestId === EDIT_ID ? 'An edit in this panel' : isConfirmed ? 'A write' : 'An update'
  const owner = update ? link(update.title, () => show('Timeline', String(update.since))) : unknown
  const state = isConfirmed ? badge('done', 'confirmed') : badge('pending')
  const kind = replays && h('span.tag', { title: 'Answers land beneath it, and it runs again over each.' }, 'replayed')
  return h(
    'div.change',
    {},
    h('div.subject', {}, state, owner, entity && ` on ${entity}`, kind),
    h('ul.differences', {}, list.map(differenceLine)),
    isCut ? note('There may be more differences.') : !list.length && note('It changes nothing here.'),
  )
}

/** Each update's differences, and then the confirmed data beside the shown data. */
export function pendingView(id: string, pending: Pending, tree: Tree, scene: Scene): Child {
  const { confirmed, shown, places: marks, changes, earlierChanges: earlier } = pending
  return [
    group(
      'Pending patches',
      earlier > 0 && note(`${counted(earlier, 'earlier patch', 'earlier patches')}, and then:`),
      changes.map((change) => changeView(change, scene)),
    ),
    h(
      'div.beside',
      {},
      group('Confirmed', tree.view(id, confirmed, { marks })),
      group('Shown', tree.view(id, shown, { marks })),
    ),
  ]
}

function idOf(subject: Entry | InspectedEntity): string {
  return 'key' in subject ? subject.key : titleOfEntity(subject)
}

export class PatchesTab implements Tab {
  readonly list = new List()
  private readonly tree = new Tree()

  private subjects({ index, cache }: Scene): (Entry | InspectedEntity)[] {
    return [...index.patched, ...patchedEntities(cache)]
  }

  count(scene: Scene): number {
    return this.subjects(scene).length
  }

  view(scene: Scene): Child {
    const items = this.subjects(scene)
    // A patch is often gone before anybody could pick it.
    const selected = items.find((subject) => idOf(subject) === this.list.selected) ?? items.at(0)
    const id = (this.list.selected = selected && idOf(selected))
    const rows = this.list.view({
      label: 'Patched entries and entities',
      items,
      height: scene.height,
      empty: 'No optimistic update is pending. Add latency, or go offline, to catch one.',
      idOf,
      cells: (subject) => [badge('pending', 'key' in subject ? 'entry' : 'entity'), titled(idOf(subject))],
    })
    return split(rows, selected && pendingView(id!, pendingOf(scene.cache, selected), this.tree, scene), id)
  }
}
