import * as React from 'react'

type UseEffect = (effect: () => void) => void

/**
 * Runs in the commit, before any child's `componentDidUpdate` or layout effect. React 17 has no such effect, but it
 * commits every render, so there it runs at once. `Reflect` keeps bundlers from looking for the export in that version.
 */
export const useEarlyEffect = /*#__PURE__*/ ((): UseEffect =>
  (Reflect.get(React, 'useInsertionEffect') as UseEffect | undefined) ?? ((effect) => effect()))()
