import { createContext, useContext, useEffect, useLayoutEffect } from 'react'
import { warnOfOtherCopy } from '../base/copies'
import { defaultCache } from '../cache/cache'
import type { Cache } from '../cache/model'
import { isServer } from '../base/runtime'
import type { Scope } from '../reads/view'

const DEFAULT_SCOPE: Scope = { cache: defaultCache }

export const ScopeContext = /*#__PURE__*/ createContext(DEFAULT_SCOPE)

/** A hook that is made before any provider or `<Hydrate>` has rendered cannot be under one, and never will be. */
export const providers = { haveRendered: false }

/**
 * React checks each reader of a context whenever one of its siblings renders, which is much of the cost of an update
 * in a long list. So a hook may leave the context unread. `mayBeProvided` must then stay false for its whole life.
 */
export function useScope(mayBeProvided = true): Scope {
  if (process.env.NODE_ENV !== 'production') warnOfOtherCopy()
  // eslint-disable-next-line react-hooks/rules-of-hooks
  return mayBeProvided ? useContext(ScopeContext) : DEFAULT_SCOPE
}

export function useCache(): Cache {
  return useScope().cache
}

/** Runs before paint. A server runs no effects, and before React 19 it warns about layout ones. */
export const useCommitEffect = /*#__PURE__*/ (() => (isServer() ? useEffect : useLayoutEffect))()
