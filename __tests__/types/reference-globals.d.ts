// The names that the examples in hover docs use without declaring them. They stand for an app's own code.

type Todo = { id: number; title: string; completed: boolean }
type User = { id: number; name: string }
type Article = { id: number; title: string; author: User }
type Token = { text: string }
type Prompt = { question: string }
type paths = {
  '/pet/{petId}': {
    get: {
      parameters: { path: { petId: number } }
      responses: { 200: { content: { 'application/json': { name: string } } } }
    }
  }
}

/** An endpoint on a URL. */
type EndpointOf<Data, Input> = import('fetchwell').Endpoint<
  import('fetchwell').UrlTypes<Data, Input, import('fetchwell').FetchError>
>
type Articles = EndpointOf<{ articles: Article[]; next: string | null }, { query?: { tag?: string; after?: string } }>

declare const id: number
declare const ids: number[]
declare const slug: string
declare const tag: string
declare const params: { slug: string }
declare const todo: Todo
declare const rows: Todo[]
declare const file: File
declare const socket: WebSocket

declare const client: import('fetchwell').Client
declare const fetchUser: import('fetchwell').Task<number, User>
declare const getArticle: EndpointOf<Article, { params: { slug: string } }>
declare const listComments: EndpointOf<string[], { params: { slug: string } }>
declare const listArticles: Articles
declare const feed: import('fetchwell').List<import('fetchwell').TypesOf<Articles>>
declare const listTodos: EndpointOf<Todo[], object>
declare const getTodo: EndpointOf<Todo, { params: { id: number } }>
declare const todos: import('fetchwell/collections').Collection<Todo>
declare const addTodo: EndpointOf<Todo, { body: { title: string } }>
declare const renameTodo: EndpointOf<Todo, { params: { id: number }; body: { title: string } }>
declare const article: import('fetchwell/entities').Entity<Article>
declare const queue: import('fetchwell/offline').Outbox
declare const todoStore: { params: { page: number } }
declare const reduxStore: import('@reduxjs/toolkit').Store

declare const draw: (fraction: number | undefined) => void
declare const toast: (message: string) => void
declare const navigate: (path: string) => Promise<void>
declare const lazy: typeof import('react').lazy
declare const AppState: { addEventListener(type: 'change', listener: (state: string) => void): void }

declare const App: import('react').ComponentType
declare const Profile: import('react').ComponentClass<{ id: number; user: { data: User | undefined } }>
declare const TodoList: import('react').ComponentType<{ todos: readonly Todo[] }>
