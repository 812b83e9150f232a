// React offers its hot reload to whatever poses as the DevTools hook when it loads, so the imports come afterwards.
let renderer
const roots = new Set()
globalThis.__REACT_DEVTOOLS_GLOBAL_HOOK__ = {
  supportsFiber: true,
  checkDCE() {},
  inject: (given) => ((renderer = given), 1),
  onCommitFiberRoot: (_, root) => roots.add(root),
  onCommitFiberUnmount() {},
}
const { useFetch, useFetchAll } = jest.requireActual('fetchwell')
const { network } = jest.requireActual('../support/network')
const { show, step } = jest.requireActual('../support/react')

function hotReload(Before, After) {
  const family = { current: After }
  const update = { updatedFamilies: new Set([family]), staleFamilies: new Set() }
  renderer.setRefreshHandler((type) => (type === Before || type === After ? family : undefined))
  for (const root of roots) renderer.scheduleRefresh(root, update)
}

test.each([
  ['useFetch', () => useFetch('/count')],
  ['useFetchAll', () => useFetchAll(['/count'])],
])('%s keeps its data and its hold when its component is edited', async (_, useCount) => {
  const { client, requests } = network({}, () => requests.length)
  const Before = () => `old ${useCount().data}`
  const After = () => `new ${useCount().data}`
  const view = show(client, <Before />)
  await step()
  await step(() => hotReload(Before, After))
  expect(view.text()).toBe('new 1')
  await step(() => client.invalidate())
  expect(view.text()).toBe('new 2')
})
