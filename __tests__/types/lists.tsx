import {
  createTask,
  endpoint,
  infinite,
  type Run,
  useInfiniteFetch,
  useSuspenseFetchAll,
  useSuspenseInfiniteFetch,
} from 'fetchwell'
import { fetchTodos, fetchUser, type Todo, typeOf, type User } from './support'
import { type Article, client, feed, getArticle, getBirthday, listArticles, type Page } from './support-endpoints'

export async function loadingAList(tag: string) {
  typeOf(client.fetch(feed({ query: { tag } }), { pages: 2, allowStale: true })).is<Run<Page[]>>()
  typeOf(client.getData(feed)).is<Page[] | undefined>()
  client.setData(feed({ query: { tag } }), (pages) => pages?.slice(0, 1))
  client.patch(feed, (page) => ({ ...page, articles: page.articles.slice(1) }))
  await client.invalidate([feed, feed()])
}

export function useAList(tag: string, isOpen: boolean) {
  const { data, loadMore, refetch } = useSuspenseInfiniteFetch(feed({ query: { tag } }))
  typeOf(data).is<Page[]>()
  typeOf(loadMore()).is<Run<Page[]>>()
  refetch({ query: { tag: 'another' } })
  typeOf(useSuspenseInfiniteFetch(tag && feed).data).is<Page[] | undefined>()
  typeOf(useSuspenseInfiniteFetch(feed, { enabled: isOpen }).data).is<Page[] | undefined>()
  const flat = useInfiniteFetch(feed, { maxPages: 3, select: (pages) => pages.flatMap((page) => page.articles) })
  if (!flat.loading && !flat.error) typeOf(flat.data).is<Article[]>()
}

export function usePagesWithoutAList() {
  const ofEndpoint = useSuspenseInfiniteFetch(listArticles, {
    getNext: (last) => last.more && { query: { offset: 1 } },
  })
  typeOf(ofEndpoint.data).is<Page[]>()
  typeOf(useSuspenseInfiniteFetch<Page>('/articles', { getNext: () => null }).data).is<Page[]>()
  typeOf(useSuspenseInfiniteFetch(fetchUser(1), { getNext: ({ id }) => id + 1 }).data).is<User[]>()
}

export function useListsOfEverySource() {
  const ofUrl = infinite<Page>('/articles', { getNext: (last) => last.more && { query: { page: 2 } } })
  typeOf(useSuspenseInfiniteFetch(ofUrl({ query: { tag: 'a' } })).data).is<Page[]>()
  const annotated = infinite('/tags/:tag', { getNext: (last: Page) => last.more && { query: { page: 2 } } })
  typeOf(useSuspenseInfiniteFetch(annotated({ params: { tag: 'a' } })).data).is<Page[]>()
  const ofTask = infinite(fetchUser, { getNext: ({ id }) => id + 1 })
  typeOf(useSuspenseInfiniteFetch(ofTask(1)).data).is<User[]>()

  const search = endpoint<Page, { body: { text: string; after?: number } }>('POST /search')
  infinite(search, { getNext: (last) => last.more && { body: { after: 1 } } })
  const searchTask = createTask('search', async (arg: { text: string; page: number }) => [arg.text])
  infinite(searchTask, { getNext: (_last, { pages }) => ({ page: pages.length + 1 }) })

  const checked = infinite(getBirthday, { getNext: (text) => ({ params: { id: text.length } }) })({ params: { id: 1 } })
  typeOf(useSuspenseInfiniteFetch(checked).data).is<Date[]>()
  typeOf(client.fetch(checked)).is<Run<Date[]>>()
  typeOf(client.getData(checked)).is<string[] | undefined>()
}

export function useSeveralAtOnce(slugs: string[], isOpen: boolean) {
  const { data, results } = useSuspenseFetchAll([listArticles, fetchTodos, isOpen && fetchUser(1)])
  typeOf(data).is<[Page, Todo[], User | undefined]>()
  typeOf(results[0].data).is<Page>()
  typeOf(useSuspenseFetchAll(slugs.map((slug) => getArticle({ params: { slug } }))).data).is<Article[]>()
  typeOf(useSuspenseFetchAll<[User, Todo[]]>(['/me', '/todos']).data).is<[User, Todo[]]>()
}

export const useExported = () => ({ list: useSuspenseInfiniteFetch(feed), all: useSuspenseFetchAll([listArticles]) })
