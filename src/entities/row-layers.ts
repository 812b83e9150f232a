import { isPlain } from '../base/kind'
import { Layers } from '../cache/layers'
import { UsageError } from '../base/errors'
import { Before, lockChanges } from './diff'
import { checkEntities } from './layout'
import { baseOf, publish } from './publish'
import { isLive, type Row } from './row'
import type { Tables } from './tables'
import { Writer } from './writer'

/** The patches over one entity. They show in every entry that shows it. */
export function layersOfRow(tables: Tables, row: Row): Layers {
  const { layout } = row
  const label = `${layout.name} ${row.id}`
  return (
    row.layers ??
    new Layers({
      base: () => baseOf(row),
      lock(change) {
        const [from, patched] = change()
        if (!isPlain(patched) || String(layout.idOf(patched)) !== String(row.id)) {
          throw new UsageError(
            `A patch of ${label} must return the entity, with the same id. To remove it, patch its lists.`,
          )
        }
        checkEntities(patched, layout, `A patch of ${label}`)
        return lockChanges(tables, layout, from, patched)
      },
      commit(data, from, since) {
        if (!isLive(row)) return
        const writer = new Writer(tables, 'local', since, new Before(tables, from, layout))
        writer.write(data, layout)
        publish(tables, writer.changed)
      },
      show(layers) {
        row.layers = layers
        if (layers) tables.patched.add(row)
        else tables.patched.delete(row)
        publish(tables, new Set([row]))
      },
      lifted() {
        if (!row.layers && !row.parents.size) tables.collector.doubt([row])
      },
    })
  )
}
