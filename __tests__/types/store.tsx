import { createStore, observe, Observer, useFetch, useStore } from 'fetchwell'
import { createRef, forwardRef, memo } from 'react'
import { type Todo, typeOf } from './support'

type UserId = string & { readonly brand: 'user' }

export const store = createStore({
  todos: [] as Todo[],
  tags: new Set<string>(),
  byId: new Map<number, Todo>(),
  filter: { text: '' },
  since: new Date(),
  owner: '' as UserId,
  selected: null as Todo | null,
  payload: undefined as unknown,
  // Beside a method that uses `this`, TypeScript does not infer a getter's type.
  get count(): number {
    return this.todos.length
  },
  add(todo: Todo) {
    this.todos.push(todo)
  },
})

typeOf(store.todos).is<Todo[]>()
typeOf(store.count).is<number>()
store.filter.text = 'kite'
// @ts-expect-error not a field of the store
store.page = 2
// @ts-expect-error a store is an object
createStore(1)

export function useSnapshots() {
  const snapshot = useStore(store)
  typeOf(snapshot.todos).is<readonly Readonly<Todo>[]>()
  typeOf(snapshot.tags).is<ReadonlySet<string>>()
  typeOf(snapshot.byId).is<ReadonlyMap<number, Readonly<Todo>>>()
  typeOf(snapshot.since).is<Date>()
  typeOf(snapshot.owner).is<UserId>()
  typeOf(snapshot.selected).is<Readonly<Todo> | null>()
  typeOf(snapshot.payload).is<unknown>()
  typeOf(snapshot.add).is<(todo: Todo) => void>()
  typeOf(useStore(store, ({ count }) => count)).is<number>()
  typeOf(useStore(store, ({ filter }) => filter)).is<{ readonly text: string }>()
  useFetch('/todos', { query: snapshot.filter, body: store.todos, deps: snapshot.todos })
  // @ts-expect-error a snapshot is immutable all the way down
  snapshot.filter.text = 'kite'
}

const Title = ({ todo }: { todo: Todo }) => <h1>{todo.title}</h1>
export const Observed = observe(Title)
const ObservedMemo = observe(memo(Title))
const Field = observe(forwardRef<HTMLInputElement, { label: string }>((_props, ref) => <input ref={ref} />))

export const elements = (todo: Todo) => (
  <>
    <Observed todo={todo} />
    <ObservedMemo todo={todo} />
    <Field label="Title" ref={createRef<HTMLInputElement>()} />
    <Observer>{() => store.count}</Observer>
    {/* @ts-expect-error a prop is missing */}
    <Observed />
    {/* @ts-expect-error the child is a function */}
    <Observer>{store.count}</Observer>
  </>
)
