import {
  createTask,
  type InfiniteResult,
  type ResponseMeta,
  type Run,
  type SkippableInfiniteResult,
  type TaskError,
  useInfiniteFetch,
} from 'fetchwell'
import { type Todo, typeOf } from './support'

interface Page {
  items: Todo[]
  next: string | null
}

const fetchPage = createTask('pages', (cursor: string, { request }) => request<Page>('/todos', { query: { cursor } }))

export function PagesOfAUrl() {
  const result = useInfiniteFetch<Page>('/todos', {
    maxPages: 3,
    getNext(last, { pages, meta }) {
      typeOf(last).is<Page>()
      typeOf(pages).is<Page[]>()
      typeOf(meta).is<ResponseMeta | undefined>()
      return last.next && { query: { cursor: last.next } }
    },
    getPrevious: (first) => (first.items.length ? { query: { before: first.items.length } } : null),
  })
  typeOf(result).is<InfiniteResult<Page[]>>()
  const { loading, error, data, loadMore, loadPrevious, hasMore, hasPrevious, loadingMore } = result
  if (!loading && !error) typeOf(data).is<Page[]>()
  typeOf([hasMore, hasPrevious, loadingMore]).is<boolean[]>()
  typeOf(loadMore()).is<Run<Page[]>>()
  return <button onClick={loadMore} onFocus={loadPrevious} />
}

export function usePagesOfATask() {
  const result = useInfiniteFetch(fetchPage(''), { getNext: (last) => last.next })
  typeOf(result).is<InfiniteResult<Page[], TaskError, undefined>>()
}

export function useSelect() {
  const ofUrl = useInfiniteFetch<Page, Todo[]>('/todos', {
    getNext: () => null,
    select: (pages) => pages.flatMap((page) => page.items),
  })
  typeOf(ofUrl).is<InfiniteResult<Todo[]>>()
  const ofTask = useInfiniteFetch(fetchPage(''), {
    getNext: (last) => last.next,
    select: (pages) => pages.flatMap((page) => page.items),
  })
  typeOf(ofTask.data).is<Todo[] | undefined>()
}

export function useThePageTypeOfAnAnnotation() {
  const result = useInfiniteFetch('/todos', { getNext: (last: Page) => last.next && { query: { cursor: last.next } } })
  typeOf(result).is<InfiniteResult<Page[]>>()
}

export function useSkipping(isOpen: boolean) {
  typeOf(useInfiniteFetch<Page>(isOpen && '/todos', { getNext: () => null })).is<SkippableInfiniteResult<Page[]>>()
  const ofTask = useInfiniteFetch(fetchPage(''), { getNext: (last) => last.next, enabled: isOpen })
  typeOf(ofTask).is<SkippableInfiniteResult<Page[], TaskError, undefined>>()
}

export function useMistakes() {
  // @ts-expect-error getNext is required
  useInfiniteFetch<Page>('/todos', {})
  // @ts-expect-error a URL's next page is given by overrides
  useInfiniteFetch<Page>('/todos', { getNext: (last) => last.next })
  // @ts-expect-error a task's next page is given by its argument
  useInfiniteFetch(fetchPage(''), { getNext: () => 2 })
}
