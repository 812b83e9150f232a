import { type Todo, typeOf } from './support'

export function typeOfRefusesAnythingButTheExactType(todo: Todo, maybe: Todo | undefined, list: readonly Todo[]) {
  typeOf(todo).is<Todo>()
  // @ts-expect-error wider
  typeOf(todo).is<Todo | undefined>()
  // @ts-expect-error narrower
  typeOf(maybe).is<Todo>()
  // @ts-expect-error not readonly
  typeOf(list).is<Todo[]>()
  // @ts-expect-error any
  typeOf(JSON.parse('')).is<Todo>()
  // @ts-expect-error any is not unknown
  typeOf(JSON.parse('')).is<unknown>()
  // @ts-expect-error never
  typeOf(todo as never).is<Todo>()
}
