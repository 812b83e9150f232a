export { entity, shape } from './entity'
export { useEntities, useEntity } from './hooks'
export { table } from './table'

export type { EntityList } from './table'
export type { Entity, EntityId, EntityOptions, Table, TableState } from './types'
