import {
  type ComponentType,
  createElement,
  forwardRef,
  type ForwardRefExoticComponent,
  type RefAttributes,
} from 'react'
import { copyStatics, type StaticsOf } from './statics'

type InstanceOf<Component> = Component extends new (props: never) => infer Instance
  ? Instance
  : Component extends (props: infer Props) => unknown
    ? Props extends RefAttributes<infer Handle>
      ? Handle
      : never
    : never

type AnyComponent = (new (props: never) => unknown) | ((props: never) => unknown)
type PropsOf<Component> = Component extends new (props: infer Props) => unknown
  ? Props
  : Component extends (props: infer Props) => unknown
    ? Props
    : never

type Defaulted<Component> = Component extends { defaultProps: infer Defaults } ? keyof Defaults : never

/** What is left for the caller to pass. Each member of a union of props is handled on its own. */
type Remaining<Props, Injected extends PropertyKey, Optional> = Props extends unknown
  ? Omit<Props, Injected | (Optional & keyof Props)> & Partial<Pick<Props, Exclude<Optional, Injected> & keyof Props>>
  : never

/** Refuses a component whose props disagree with those that are injected. */
type Accepting<Component, Injected> =
  Pick<Injected, keyof Injected & keyof PropsOf<Component>> extends Partial<PropsOf<Component>> ? Component : never

/**
 * Gives a component what `useProps` returns as props, so that a class can use any hook. Refs are forwarded,
 * and statics are kept.
 * @example export default withHooks(({ id }: { id: number }) => ({ user: useFetch(fetchUser(id)) }))(Profile)
 */
export function withHooks<Injected extends object, Own extends object = object>(
  useProps: (ownProps: Own) => Injected,
): <Component extends AnyComponent>(
  component: Component & Accepting<Component, Injected>,
) => ForwardRefExoticComponent<
  Remaining<PropsOf<Component>, keyof Injected | 'ref', Defaulted<Component>> &
    Own &
    RefAttributes<InstanceOf<Component>>
> &
  StaticsOf<Component> {
  return (component) => {
    const Inner = component as unknown as ComponentType<object>
    const WithHooks = forwardRef((props, ref) =>
      createElement(Inner, { ...props, ...useProps(props as Own), ref } as object),
    )
    WithHooks.displayName = `withHooks(${Inner.displayName ?? Inner.name})`
    return copyStatics(WithHooks, Inner) as never
  }
}
