// Which items use the temporary id of another.

import { UsageError } from '../base/errors'
import { addTo, removeFrom } from '../base/groups'
import { isWaiting, type Item, type Request, type Row } from './item'
import { pack, packError, unpack } from './packing'
import type { Queue } from './queue'
import { type Swap, swapFields } from './temporary-ids'

function swapRequest(request: Request, swap: Swap): Request {
  const [input, options] = [swapFields(request.input, swap), swapFields(request.options, swap)]
  return input === request.input && options === request.options ? request : { ...request, input, options }
}

export class Users {
  private readonly byId = new Map<string, Set<Item>>()

  constructor(private readonly queue: Queue) {}

  /** The packed real id that a text stands for. It is `null` or `false` if there will never be one. */
  private fateOf(text: string): unknown {
    return this.queue.ledger.fates.get(text)?.[1]
  }

  realId(text: string): unknown {
    const fate = this.fateOf(text) ?? false
    return fate === false ? undefined : unpack(fate)
  }

  /** Gives an item the real ids that are known, and notes the temporary ones that remain. */
  link(item: Item): void {
    const { items, fates } = this.queue.ledger
    if (!this.queue.calls.knows(item)) return
    this.unlink(item)
    const uses = (item.uses = new Set())
    const request = swapRequest(item.row.request as Request, (text) => {
      if (this.realId(text) !== undefined) return this.fateOf(text)
      if (items.has(text) || fates.has(text)) uses.add(text)
      return text
    })
    for (const id of uses) addTo(this.byId, id, item)
    if (request !== item.row.request) item.row = { ...item.row, request }
  }

  unlink(item: Item): void {
    for (const id of item.uses ?? []) removeFrom(this.byId, id, item)
  }

  /** An item, and all that stand or fall with it. */
  family(first: Item): Set<Item> {
    const family = new Set([first])
    for (const item of family) {
      if (!this.queue.calls.idOf(item)) continue
      for (const user of this.byId.get(item.row.id) ?? []) if (!user.isGone) family.add(user)
    }
    return family
  }

  translate(id: string, realId: unknown): void {
    const { ledger } = this.queue
    if (this.realId(id) === undefined) ledger.fates.set(id, [id, pack(realId)])
    for (const item of [...(this.byId.get(id) ?? [])]) {
      this.link(item)
      ledger.touch(item)
      item.update?.follow()
    }
  }

  /** Fails an item that would send an id which the server has never heard of. */
  failIfOrphan(item: Item): boolean {
    const { ledger, calls } = this.queue
    this.link(item)
    const isLost = (id: string): boolean => {
      const creator = ledger.items.get(id)
      return creator && !creator.isGone ? !isWaiting(creator) && !!calls.idOf(creator) : ledger.fates.has(id)
    }
    if (![...(item.uses ?? [])].some(isLost)) return false
    this.setBack(item, orphanError(item), { status: 'failed' })
    return true
  }

  /** Notes a failed attempt. An item that has failed for good takes those along that use its id. */
  setBack(first: Item, error: Error, fields: Partial<Row>): void {
    const note = (item: Item, own: Error, changes: Partial<Row>): void => {
      item.thrown = { packed: packError(own), error: own, isNew: true }
      this.queue.ledger.put(item, { ...changes, error: item.thrown.packed })
    }
    note(first, error, fields)
    if (isWaiting(first)) return
    for (const item of this.family(first)) if (isWaiting(item)) note(item, orphanError(item), { status: 'failed' })
  }
}

function orphanError({ row }: Item): Error {
  return new UsageError(`${row.name} was not sent: it uses the id of something that was not created.`)
}
