// The names that the docs' code blocks use without declaring them. They stand for an app's own code.

type Todo = { id: number | string; title: string; completed: boolean }
type User = { id: number; name: string; email: string }
type Article = { id: number; title: string; author: User; comments: { text: string; commenter: User }[] }

declare const client: import('fetchwell/core').Client
declare const fetchUser: import('fetchwell/core').Task<number, User>
declare const article: import('fetchwell/entities').Entity<Article>
declare const getJson: <Data>(url: string) => Promise<Data>
declare const sessionCookie: () => Promise<string>

declare const App: import('react').ComponentType
declare const Spinner: import('react').ComponentType
declare const Todos: import('react').ComponentType
declare const TodoList: import('react').ComponentType<{ todos: readonly Todo[] }>
