import { act, render } from '@testing-library/react'
import { FetchProvider } from 'fetchwell'
import { Component, type ReactNode, StrictMode, version } from 'react'
import { drain } from './network'

export const reactVersion = parseInt(version)
export const testFrom = (major) => (reactVersion >= major ? test : test.skip)

/** Does something, and waits for everything that follows from it without time passing. */
export async function step(work?) {
  await act(async () => {
    work?.()
    await drain()
  })
}

/** Moves fake time on. */
export async function pass(ms) {
  await act(() => jest.advanceTimersByTimeAsync(ms))
  await step()
}

export function show(client, ui, { strict = false } = {}) {
  const wrap = (inner) => {
    const tree = client ? <FetchProvider client={client}>{inner}</FetchProvider> : inner
    return strict ? <StrictMode>{tree}</StrictMode> : tree
  }
  const view = render(wrap(ui))
  return { text: () => view.container.textContent, update: (next) => view.rerender(wrap(next)), unmount: view.unmount }
}

/** Mounts a hook. `read` says what the component reads of its result, and each render's reading is kept. */
export function mount(
  client,
  useResult,
  { props = undefined, read = (result) => ({ ...result }), strict = false } = {},
) {
  const renders = []
  const hook = { renders, result: undefined, last: undefined }
  function Probe({ input }) {
    hook.result = useResult(input)
    renders.push((hook.last = read(hook.result)))
    return null
  }
  const view = show(client, <Probe input={props} />, { strict })
  return Object.assign(hook, { update: (next = props) => view.update(<Probe input={next} />), unmount: view.unmount })
}

export class Boundary extends Component<{ children: ReactNode }> {
  state = { error: undefined }
  static getDerivedStateFromError = (error) => ({ error })
  render() {
    const { error } = this.state
    return error ? (
      <button onClick={() => this.setState({ error: undefined })}>{error.name}</button>
    ) : (
      this.props.children
    )
  }
}

export function setVisibility(state) {
  Object.defineProperty(document, 'visibilityState', { value: state, configurable: true })
  document.dispatchEvent(new Event('visibilitychange'))
}
