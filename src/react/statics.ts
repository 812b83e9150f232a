/** What describes a component to React or to JavaScript, and would be wrong on another. */
const RESERVED =
  /^(\$\$typeof|type|compare|render|_payload|_init|displayName|defaultProps|propTypes|(child)?[cC]ontextTypes?|getDerivedStateFrom.*|name|length|prototype|caller|arguments)$/

type Reserved =
  | '$$typeof'
  | 'type'
  | 'compare'
  | 'render'
  | '_payload'
  | '_init'
  | 'displayName'
  | 'defaultProps'
  | 'propTypes'
  | `${'c' | 'childC'}ontextType${string}`
  | `getDerivedStateFrom${string}`
  | 'prototype'

/** The statics that an app has put on a component, such as `List.Item` or `Page.getLayout`. */
export type StaticsOf<Component> = [Exclude<keyof Component, Reserved>] extends [never]
  ? unknown
  : Omit<Component, Reserved>

/** Gives a wrapper the statics of a component and of the classes that it extends, unless it has them already. */
export function copyStatics<Wrapper extends object>(wrapper: Wrapper, component: object): Wrapper {
  for (let from = component; from && from !== Function.prototype && from !== Object.prototype;) {
    for (const name of Reflect.ownKeys(from)) {
      if (!RESERVED.test(String(name)) && !Object.getOwnPropertyDescriptor(wrapper, name))
        Object.defineProperty(wrapper, name, Object.getOwnPropertyDescriptor(from, name)!)
    }
    from = Object.getPrototypeOf(from) as object
  }
  return wrapper
}
