import { isPlain } from '../base/kind'
import { UsageError } from '../base/errors'
import { observable } from './observable'
import { beginSetup } from './past'

/**
 * Makes a deeply observable copy of an object. Assign to it from anywhere; methods and getters work, detached too.
 * @example
 * const counter = createStore({ count: 0, add() { this.count++ } })
 */
export function createStore<State extends object>(state: State): State {
  if (!isPlain(state) && !Array.isArray(state)) {
    throw new UsageError('createStore needs a plain object. Put a class instance, a Map or a Set in a property of one.')
  }
  return observable(state, beginSetup(), true) as State
}
