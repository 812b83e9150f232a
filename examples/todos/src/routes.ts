import { useSyncExternalStore } from 'react'
import { Board } from './views/Board'
import { Feed } from './views/Feed'
import { Pages } from './views/Pages'
import { People } from './views/People'
import { Report } from './views/Report'
import { Search } from './views/Search'

const home = { hash: '#board', label: 'Board', View: Board, refreshable: true }

export const routes = [
  home,
  { hash: '#pages', label: 'Pages', View: Pages, refreshable: true },
  { hash: '#search', label: 'Search', View: Search, refreshable: false },
  { hash: '#feed', label: 'Feed', View: Feed, refreshable: false },
  { hash: '#people', label: 'People', View: People, refreshable: false },
  { hash: '#report', label: 'Report', View: Report, refreshable: false },
]

function subscribe(onChange: () => void) {
  addEventListener('hashchange', onChange)
  return () => removeEventListener('hashchange', onChange)
}

export function useRoute() {
  const hash = useSyncExternalStore(subscribe, () => location.hash)
  return routes.find((route) => route.hash === hash) ?? home
}
