// Every request of the app: its URL, how it is cached, and what it changes. The types come from openapi.json.
import { infinite } from 'fetchwell'
import { batch } from 'fetchwell/batch'
import { collection } from 'fetchwell/collections'
import { openapi } from 'fetchwell/openapi'
import type { components, paths } from './generated'

export type Article = components['schemas']['Article']
export type ArticleInput = components['schemas']['ArticleInput']
export type Comment = components['schemas']['Comment']
export type Draft = components['schemas']['Draft']
export type Preview = components['schemas']['Preview']
export type Session = components['schemas']['Session']
export type User = components['schemas']['User']

const api = openapi<paths>()

export const createSession = api('POST /session')
export const deleteSession = api('DELETE /session', { retry: 10, keepalive: true })
export const getMe = api('GET /me', { staleTime: Infinity })

export const listTags = api('GET /tags')
export const listFavourites = api('GET /me/favourites')
export const getArticle = api('GET /articles/{slug}')

const listArticles = api('GET /articles')
export const feed = infinite(listArticles, { getNext: ({ next }) => next !== null && { query: { before: next } } })

export const getPreview = batch<Preview, string>(
  'previews/get',
  (slug, { request }) => request('/previews', { query: { slug } }),
  { id: 'slug' },
)

const newestFirst = (a: Preview, b: Preview) => b.publishedAt.localeCompare(a.publishedAt)

/** Where articles show. A change, and then the server's answer to it, reaches all of these. */
const articles = collection<Preview>({
  id: 'slug',
  lists: [
    { target: listArticles, rows: 'articles' },
    { target: listFavourites, has: (article) => article.isFavourite, order: newestFirst },
  ],
  details: [getArticle, getPreview],
})

export const createArticle = api('POST /articles', {
  onSuccess: (article, _, { client }) => client.setData(getArticle({ params: { slug: article.slug } }), article),
  invalidates: [listArticles, listTags],
})

export const saveArticle = api('PUT /articles/{slug}', {
  ...articles.updates(),
  invalidates: [listArticles, listFavourites, listTags],
})

export const setFavourite = api('PUT /articles/{slug}/favourite', {
  ...articles.updates(),
  invalidates: listFavourites,
  keepalive: true,
  timeout: 10_000,
})

export const getDraft = api('GET /articles/{slug}/draft')
export const saveDraft = api('PATCH /articles/{slug}/draft', {
  optimistic: (patch, { params, body }) =>
    patch(getDraft({ params }), (draft) => ({ ...draft, ...body }), { replay: true }),
  context: 'background',
})

export const addComment = api('POST /articles/{slug}/comments')
export const uploadImage = api('POST /images')
export const restartApi = api('POST /restart')
