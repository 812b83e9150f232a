import type { Cache, Freshness, WritableEntry } from './model'

export const VALID: Freshness = { state: 'valid' }
export const INVALID: Freshness = { state: 'invalid' }

type Field<Name extends keyof WritableEntry> = WritableEntry[Name]

/** Every field is there from the start, so that all entries have one layout. `WritableEntry` describes them. */
export class CachedEntry implements WritableEntry {
  arg: unknown = undefined
  names: Field<'names'> = undefined
  patterns: Field<'patterns'> = undefined

  given: unknown = undefined
  completeness: Field<'completeness'> = 'none'
  meta: unknown = undefined
  pages: Field<'pages'> = undefined
  unguessed: Field<'unguessed'> = undefined
  layers: Field<'layers'> = undefined
  link: Field<'link'> = undefined
  server: Field<'server'> = undefined
  origin: Field<'origin'> = undefined
  updatedAt = 0
  since = 0
  freshness = VALID

  load: Field<'load'> = undefined
  error: Field<'error'> = undefined
  answeredAt = 0

  version = 0
  holders: Field<'holders'> = new Set()
  gcTime: Field<'gcTime'> = undefined
  unusedSince: Field<'unusedSince'> = undefined
  keepUntil = 0

  constructor(
    readonly cache: Cache,
    readonly key: string,
    readonly volatile: boolean,
  ) {}

  get base(): unknown {
    return this.link ? this.link.read(this.given) : this.given
  }

  get data(): unknown {
    return this.layers ? this.layers.apply(this.base) : this.base
  }

  get hasData(): boolean {
    return this.completeness !== 'none'
  }

  get isPartial(): boolean {
    return this.hasData && this.completeness !== 'whole'
  }

  get stale(): boolean {
    return this.freshness !== VALID
  }
}
