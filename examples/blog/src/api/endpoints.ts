// Every request of the app: its URL, how it is cached, and what it changes. The types come from openapi.json.
import { infinite } from 'fetchwell'
import { openapi } from 'fetchwell/openapi'
import type { components, paths } from './generated'

export type Article = components['schemas']['Article']
export type Comment = components['schemas']['Comment']
export type Draft = components['schemas']['Draft']
export type Preview = components['schemas']['Preview']
export type User = components['schemas']['User']

const api = openapi<paths>()

export const createSession = api('POST /session')
export const deleteSession = api('DELETE /session', { context: 'silent' })
export const getMe = api('GET /me', { staleTime: Infinity })

export const listTags = api('GET /tags')
export const listFavourites = api('GET /me/favourites')
export const getArticle = api('GET /articles/{slug}')

const listArticles = api('GET /articles')
export const feed = infinite(listArticles, { getNext: ({ next }) => next !== null && { query: { before: next } } })

export const createArticle = api('POST /articles', {
  onSuccess: (article, _, { client }) => client.setData(getArticle({ params: { slug: article.slug } }), article),
  invalidates: [listArticles, listTags],
})

export const saveArticle = api('PUT /articles/{slug}', {
  onSuccess: (article, { params }, { client }) => client.setData(getArticle({ params }), article),
  invalidates: [listArticles, listFavourites, listTags],
})

export const setFavourite = api('PUT /articles/{slug}/favourite', {
  // Quick clicks reach the server in the order that they were made.
  serial: 'favourites',
  optimistic(patch, { params, body: { isFavourite } }) {
    const mark = <Item extends Preview>(item: Item): Item =>
      item.slug === params.slug && item.isFavourite !== isFavourite
        ? { ...item, isFavourite, favourites: item.favourites + (isFavourite ? 1 : -1) }
        : item
    patch(getArticle({ params }), mark)
    patch(listFavourites, (articles) => articles.map(mark))
    // This reaches every page of the feed, under every tag.
    patch(listArticles, (page) => ({ ...page, articles: page.articles.map(mark) }))
  },
  invalidates: listFavourites,
})

export const addComment = api('POST /articles/{slug}/comments')
export const uploadImage = api('POST /images')
export const restartApi = api('POST /restart')
