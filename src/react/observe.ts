import {
  createElement,
  forwardRef,
  Fragment,
  memo,
  type NamedExoticComponent,
  type ReactElement,
  type ReactNode,
} from 'react'
import { UsageError } from '../http/errors'
import { useReads } from './use-reads'

type Render = ((props: object, ref?: unknown) => ReactElement) & { displayName?: string }
/** What `memo` and `forwardRef` return. */
type Wrapper = { type?: Render; render?: Render; displayName?: string }

function tracked(component: Render | Wrapper): Render {
  const { type, render } = component as Wrapper
  if (type) return tracked(type)
  if (render)
    return forwardRef(function Observed(props, ref) {
      return useReads(() => render(props, ref))
    }) as unknown as Render
  if (
    typeof component !== 'function' ||
    (component.prototype as { isReactComponent?: unknown } | undefined)?.isReactComponent
  ) {
    throw new UsageError('observe needs a function component. In a class, use <Observer>.')
  }
  return function Observed(props) {
    return useReads(() => component(props))
  }
}

/**
 * Makes a component render again when something that it read from a store changes, and otherwise only for new props.
 * With the React Compiler, use `useStore` instead.
 */
export function observe<Props extends object = object>(
  component: (props: Props) => ReactNode,
): NamedExoticComponent<Props> {
  const inner = tracked(component as Render)
  inner.displayName = (component as Render).displayName ?? (component.name || 'Observed')
  return memo(inner) as NamedExoticComponent<Props>
}

/** Renders its function again when something that it read from a store changes. */
export function Observer({ children }: { children: () => ReactNode }): ReactElement {
  return createElement(Fragment, null, useReads(children))
}
