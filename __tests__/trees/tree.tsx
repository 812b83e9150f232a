// Turns a scenario's nodes into components. Each writes what it shows into the page, where `screenOf` reads it.

import { createClient, dehydrate, FetchProvider, Hydrate } from 'fetchwell'
import { useFetch, useInfiniteFetch, useSuspenseFetch } from 'fetchwell'
import * as React from 'react'
import { MAX_PAGES, PATHS } from './scenario'

const { Component, createContext, Fragment, StrictMode, Suspense, useContext, useEffect, useLayoutEffect } = React
export const isConcurrent = parseInt(React.version) >= 18

const AppContext = createContext(undefined)

const GATES = {
  always: () => true,
  data: ({ data }) => data !== undefined,
  error: ({ error }) => !!error,
  notLoading: ({ loading }) => !loading,
  notFetching: ({ fetching }) => !fetching,
  success: ({ status }) => status === 'success',
}

const Mark = (props) => <output>{JSON.stringify(props)}</output>

/** The marks that a person can see. */
export function screenOf(container: HTMLElement) {
  const isVisible = (element) => !element || (element.style.display !== 'none' && isVisible(element.parentElement))
  return [...container.getElementsByTagName('output')].filter(isVisible).map((mark) => JSON.parse(mark.textContent))
}

function hookNode(useResult) {
  return function Hook({ node, path, children }) {
    const { world, state } = useContext(AppContext)
    const result = useResult(path, state.polls ? node.options : { ...node.options, poll: undefined })
    const { data, error, loading, fetching, isPrevious, loadingMore } = result
    const pages = data === undefined ? [] : [data].flat()
    const view = { id: node.id, path, pages, error: error?.name, isPrevious, busy: loading || fetching || loadingMore }
    world.rendered(view)
    useEffect(() => {
      world.results.set(node.id, result)
      return () => void world.results.delete(node.id)
    })
    return (
      <>
        <Mark {...view} />
        {GATES[node.gate](result) && children}
      </>
    )
  }
}

function useThrowingFetch(path, options) {
  const result = useFetch(path, options)
  if (result.error) throw result.error
  return result
}

const getNext = ({ page, user }) => page + 1 < MAX_PAGES && { query: { page: page + 1, user } }
const usePages = (path, options) => useInfiniteFetch(path, { ...options, getNext })

function Prefetch({ path, children }) {
  const { world } = useContext(AppContext)
  useEffect(() => void world.client.fetch(path), [world, path])
  return children
}

/** Its state is made when it first renders, and kept for good, as a router keeps a page that was visited. */
function Hydrated({ node, path, children }) {
  const { world } = useContext(AppContext)
  if (!node.page) {
    const onServer = createClient()
    const data = world.server.dataOf(path)
    onServer.setData(path, data)
    node.page = { data, state: dehydrate(onServer) }
  }
  useLayoutEffect(() => {
    if (!node.wasCommitted) world.hydrated(node.page.data)
    node.wasCommitted = true
  }, [world, node])
  return <Hydrate state={node.page.state}>{children}</Hydrate>
}

class Boundary extends Component<{ node; children }> {
  static contextType = AppContext
  static getDerivedStateFromError = (error) => ({ error })
  state = { error: undefined }
  timer = undefined
  retry = () => this.state.error && this.setState({ error: undefined })

  componentDidMount() {
    this.context.world.boundaries.add(this)
  }

  componentDidCatch() {
    const { node } = this.props
    if (node.kind !== 'retryingBoundary' || (node.retries = (node.retries ?? 0) + 1) > 3) return
    this.context.world.causes++
    clearTimeout(this.timer)
    this.timer = setTimeout(this.retry, 50)
  }

  componentWillUnmount() {
    this.context.world.boundaries.delete(this)
    clearTimeout(this.timer)
  }

  render() {
    const { error } = this.state
    if (error) return <Mark caught={error.message} error={error.name} pages={[]} />
    return <Suspense fallback={<Mark fallback busy pages={[]} />}>{this.props.children}</Suspense>
  }
}

const KINDS = {
  plain: hookNode(useFetch),
  suspense: hookNode(isConcurrent ? useSuspenseFetch : useFetch),
  throwing: hookNode(useThrowingFetch),
  infinite: hookNode(usePages),
  prefetch: Prefetch,
  boundary: Boundary,
  retryingBoundary: Boundary,
  hydrate: Hydrated,
  strict: ({ children }) => <StrictMode>{children}</StrictMode>,
  activity: ({ children }) => children,
}

function Node({ node }) {
  const { state } = useContext(AppContext)
  const isOff = state.toggles[node.id] % 2 === 1
  const children = node.children.map((child) => <Node key={child.id} node={child} />)
  if (node.kind === 'activity' && React.Activity) {
    return <React.Activity mode={isOff ? 'hidden' : 'visible'}>{children}</React.Activity>
  }
  const Kind = KINDS[node.kind]
  const path = PATHS[(PATHS.indexOf(node.path) + state.shifts[node.id]) % PATHS.length]
  return isOff ? null : <Kind node={node} path={path} children={children} />
}

function App({ world, roots }) {
  const zeros = world.scenario.nodes.map(() => 0)
  const [state, setState] = React.useState({ toggles: zeros, shifts: zeros, polls: true })
  useLayoutEffect(() => void Object.assign(world, { state, setState }), [world, state])
  return (
    <AppContext.Provider value={{ world, state }}>
      {roots.map((node) => (
        <Boundary key={node.id} node={{}}>
          <Node node={node} />
        </Boundary>
      ))}
    </AppContext.Provider>
  )
}

/** A hook that throws its error may be moved to another key by React's second try. That is no fault. */
function onRecoverableError(error) {
  if (!/^(Http|Network|Abort)Error$/.test((error.cause ?? error).name)) console.error(error)
}

/** Returns the way to unmount it. */
export function mountTree(world, container: HTMLElement): () => void {
  const nodes = world.scenario.nodes.map((node, id) => ({ ...node, id, children: [] }))
  const roots = []
  for (const node of nodes) (nodes[node.id - 1 - node.up]?.children ?? roots).push(node)
  const Mode = world.scenario.strict ? StrictMode : Fragment
  const ui = (
    <Mode>
      <FetchProvider client={world.client}>
        <App world={world} roots={roots} />
      </FetchProvider>
    </Mode>
  )
  if (!isConcurrent) {
    const { render, unmountComponentAtNode } = jest.requireActual('react-dom')
    render(ui, container)
    return () => unmountComponentAtNode(container)
  }
  const root = jest.requireActual('react-dom/client').createRoot(container, { onRecoverableError })
  jest.requireActual('react-dom').flushSync(() => root.render(ui))
  return () => root.unmount()
}
