// An edit from the panel is a patch that is never kept, so no storage has it and a reload of the page ends it.

import {
  type Cache,
  type Entry,
  extend,
  type Extension,
  type HeldPatches,
  holdPatches,
  invalidate,
  withoutNotifying,
} from '../extend'
import { isPaged, patchesOf } from '../extend/devtools'
import { type Path, replaceAt } from './edit'

/** Stands where an update's `requestId` would. */
export const EDIT_ID = 'devtools'

/** The data that an edit changes: with the earlier edits, and without the patches of pending updates. */
export function editedData({ layers, base }: Entry): unknown {
  const edit = patchesOf(layers).find(({ requestId }) => requestId === EDIT_ID)
  return edit ? edit.effect()[1] : layers ? layers.confirmed(base) : base
}

export function hasUpdates({ layers }: Entry): boolean {
  return patchesOf(layers).some(({ requestId }) => requestId !== EDIT_ID)
}

export class Edits implements Extension {
  readonly byEntry = new Map<Entry, HeldPatches>()
  private unfollow: (() => void) | undefined

  constructor(
    private readonly cache: Cache,
    private readonly onChange: () => void,
  ) {}

  /** Throws, and changes nothing, if the text or the result will not do. */
  add(entry: Entry, path: Path, text: string): void {
    const value: unknown = JSON.parse(text)
    if (!path.length && isPaged(entry) && !Array.isArray(value)) throw new Error('A list must stay an array of pages.')
    if (replaceAt(editedData(entry), path, value) === undefined) throw new Error('That value is no longer in the data.')
    if (patchesOf(entry.layers).some(({ isConfirmed }) => isConfirmed))
      throw new Error('Its updates have overtaken each other. Edit it when they have ended.')

    // It lies beneath every update, and keeps no answer out.
    const options = { label: 'An edit in the devtools', requestId: EDIT_ID, since: 0, admits: () => true }
    const patches = this.byEntry.get(entry) ?? holdPatches(this.cache, options)
    const update = (data: unknown): unknown => replaceAt(data, path, value)
    patches.add({ toSelector: () => ({ find: () => [entry] }) } as never, Object.assign(update, { whole: update }))
    this.byEntry.set(entry, patches)
    this.unfollow ??= extend(this.cache, this)
  }

  undo(entry: Entry): void {
    const patches = this.byEntry.get(entry)
    if (!patches) return
    this.byEntry.delete(entry)
    const due = patches.lift()
    // Later, since this may be in the middle of a write. A reload that began meanwhile will do.
    void Promise.resolve().then(() => due.forEach((one) => one.stale && !one.load && invalidate(one)))
    this.onChange()
  }

  stop(): void {
    for (const entry of this.byEntry.keys()) this.undo(entry)
    this.unfollow = this.unfollow?.() ?? undefined
  }

  arrived(entry: Entry): void {
    // Its holders are about to be told anyway.
    if (this.byEntry.has(entry)) void Promise.resolve().then(withoutNotifying(() => this.undo(entry)))
  }

  /** A patch that has succeeded joins the data only when nothing pending lies beneath it. */
  changed(entry: Entry): void {
    if (this.byEntry.has(entry) && patchesOf(entry.layers).some(({ isConfirmed }) => isConfirmed)) this.undo(entry)
  }

  removed(entry: Entry): void {
    if (this.byEntry.delete(entry)) this.onChange()
  }
}
