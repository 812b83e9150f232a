import {
  createElement,
  forwardRef,
  Fragment,
  memo,
  type NamedExoticComponent,
  type ReactElement,
  type ReactNode,
} from 'react'
import { UsageError } from '../base/errors'
import { copyStatics, type StaticsOf } from './statics'
import { useReads } from './use-reads'

type Render = (props: object, ref?: unknown) => ReactElement
/**
 * A component, or what `memo` and `forwardRef` make of one.
 * @external
 */
interface Wrapper {
  type?: Wrapper
  compare?: (old: object, next: object) => boolean
  render?: Render
  displayName?: string
  defaultProps?: object
  propTypes?: object
  name?: string
  prototype?: { isReactComponent?: unknown }
}

function tracked(component: Wrapper | undefined): Render {
  const render = component?.render
  if (render) {
    return forwardRef(function Observed(props, ref) {
      return useReads(() => render(props, ref))
    }) as Render
  }
  if (typeof component !== 'function' || (component as Wrapper).prototype?.isReactComponent)
    throw new UsageError('observe needs a function component. In a class, use <Observer>.')
  return function Observed(props) {
    return useReads(() => (component as Render)(props))
  }
}

/**
 * Makes a component render again when something that it read from a store changes, and otherwise only for new props.
 * It keeps the component's statics. With the React Compiler, use `useStore` instead.
 * @example
 * const counter = createStore({ count: 0 })
 * const Counter = observe(() => <button onClick={() => counter.count++}>{counter.count}</button>)
 */
export function observe<Props extends object = object, Component = unknown>(
  component: ((props: Props) => ReactNode) & Component,
): NamedExoticComponent<Props> & StaticsOf<Component> {
  const outer = component as Wrapper | undefined
  const inner = outer?.type ?? outer
  const observed = tracked(inner)
  const displayName = outer!.displayName || inner!.displayName || (inner!.render ?? inner)!.name || 'Observed'
  const wrapper: Wrapper = memo(Object.assign(observed, { displayName }), outer!.compare) as object
  // The component is called as a function, so React reads these from the wrapper.
  for (const name of ['defaultProps', 'propTypes'] as const)
    if (inner![name] || outer![name]) wrapper[name] = { ...inner![name], ...outer![name] }
  return copyStatics(copyStatics(wrapper, outer!), inner!) as never
}

/**
 * Renders its function again when something that it read from a store changes.
 * @example
 * <Observer>{() => <p>Page {todoStore.params.page}</p>}</Observer>
 */
export function Observer({
  children,
}: {
  /** Renders from a store. What it reads is tracked. */
  children: () => ReactNode
}): ReactElement {
  return createElement(Fragment, null, useReads(children))
}
