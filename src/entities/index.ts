export { entity, shape } from './entity'
export { useEntities, useEntity } from './hooks'
export { table } from './table'

export type { Entity, EntityId, EntityList, EntityOptions, Table, TableState } from './types'
