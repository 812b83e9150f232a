import './clock'
import { play } from './play'

const node = (kind, path, gate, options) => ({ kind, path, gate, options, up: 0 })

// The file's only test, since React stays bound to the first fake clock.
test('a loop through a suspended child, which React reveals late, comes to rest', async () => {
  const layout = node('plain', '/a', 'notFetching', { staleTime: 0 })
  const nodes = [layout, node('suspense', '/b', 'always', { gcTime: 0 }), { ...layout, gate: 'always' }]
  const scenario = { nodes, events: [], broken: [], latency: 20, client: 'plain', leavesEarly: false }
  for (const strict of [false, true]) expect(await play({ ...scenario, strict })).toEqual([])
}, 60_000)
