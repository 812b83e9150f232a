export { useAutosave } from './use-autosave'
export type { AutosaveOptions, AutosaveState } from './types'
