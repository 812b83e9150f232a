import { createContext, useContext, useEffect, useLayoutEffect } from 'react'
import { defaultCache } from '../core/cache'
import type { Cache } from '../core/model'
import { isServer } from '../core/runtime'

export const CacheContext = /*#__PURE__*/ createContext<Cache>(defaultCache)

export function useCache(): Cache {
  return useContext(CacheContext)
}

/** Runs before paint. A server runs no effects, and before React 19 it warns about layout ones. */
export const useCommitEffect = /*#__PURE__*/ (() => (isServer() ? useEffect : useLayoutEffect))()
