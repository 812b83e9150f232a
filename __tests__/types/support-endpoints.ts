import { createClient, endpoint, infinite } from 'fetchwell/core'
import { entity } from 'fetchwell/entities'
import { z } from 'zod'

export interface Article {
  slug: string
  title: string
  likes: number
}
export interface Draft {
  title: string
}
export interface Page {
  articles: Article[]
  more: boolean
}
export interface Problems {
  errors: Record<string, string[]>
}

export const client = createClient()
const article = entity<Article>('articles', { id: 'slug' })

export const getArticle = endpoint<Article, { params: { slug: string } }>('/articles/:slug', {
  normalize: article,
  staleTime: 60_000,
})
export const listArticles = endpoint<Page, { query?: { tag?: string; offset?: number; limit?: number } }>('/articles', {
  query: { limit: 20 },
})
export const saveArticle = endpoint<Article, { params: { slug: string }; body: Draft }, { 422: Problems }>(
  'PUT /articles/:slug',
  {
    optimistic: (patch, { params, body }) => patch(getArticle({ params }), (old) => ({ ...old, ...body })),
    invalidates: listArticles,
  },
)
export const removeComment = endpoint<null, { params: { slug: string; id: number } }>(
  'DELETE /articles/:slug/comments/:id',
)
export const feed = infinite(listArticles, {
  getNext: (last, { pages }) => last.more && { query: { offset: pages.length * 20 } },
})

export const asDate = z.string().transform((text) => new Date(text))
export const getBirthday = endpoint('/users/:id/birthday', { schema: asDate })
