import { addTo, removeFrom } from '../base/groups'
import { changeCount, peek, type Read, record } from './node'
import { inThePast } from './past'

/** One run of a function, with what it read from any store. */
export class Reading<Result> {
  result!: Result
  private reads: Read[] = []
  private checkedAt = 0
  private isSpent = false
  private listener: (() => void) | undefined

  constructor(
    private readonly read: (previous: Result | undefined) => Result,
    /** A pure function can be run again, to see whether a change makes any difference to its result. */
    readonly isPure: boolean,
    /** It reads what the server rendered from, and is outdated at once if that has changed. */
    isHydrating: boolean,
    previous?: Result,
  ) {
    this.result = isHydrating ? inThePast(true, () => this.run(previous)) : this.run(previous)
    if (isHydrating) this.checkedAt = -1
  }

  /** Once true it stays so, which keeps a long run of changes cheap. */
  isOutdated(): boolean {
    return (this.isSpent ||= this.refresh() && !(this.isPure && this.givesSameResult()))
  }

  /** Calls `listener` when something that was read may have changed. Without one, it stops. */
  watch(listener?: () => void): void {
    const old = this.listener
    this.listener = listener
    for (const { node, key } of this.reads) {
      if (old) removeFrom(node.listeners!, key, old)
      if (listener) addTo((node.listeners ??= new Map()), key, listener)
    }
  }

  private run(previous: Result | undefined): Result {
    const reads: Read[] = []
    this.checkedAt = changeCount()
    const result = record(reads, () => this.read(previous))
    // A listener has to move only if other things were read this time.
    const listener = isSamePlaces(reads, this.reads) ? undefined : this.listener
    if (listener) this.watch()
    this.reads = reads
    if (listener) this.watch(listener)
    // What the function wrote itself is no news to it.
    this.refresh()
    return result
  }

  private givesSameResult(): boolean {
    try {
      return Object.is(this.run(this.result), this.result)
    } catch {
      // It throws again in the render that follows, unless its parent has removed the component by then.
      return false
    }
  }

  /** Whether any of the reads would now give something else. They are brought up to date. */
  private refresh(): boolean {
    if (this.checkedAt === changeCount()) return false
    this.checkedAt = changeCount()
    let hasChanged = false
    for (const read of this.reads) {
      const value = peek(read.node, read.key)
      hasChanged ||= !Object.is(value, read.value)
      read.value = value
    }
    return hasChanged
  }
}

function isSamePlaces(one: Read[], other: Read[]): boolean {
  return (
    one.length === other.length && one.every(({ node, key }, at) => node === other[at].node && key === other[at].key)
  )
}
