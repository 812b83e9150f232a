import { defaultClient, type FetchResult, useFetch, useUpdate } from 'fetchwell'
import { entity, type Entity, type EntityId, shape, table, useEntities, useEntity } from 'fetchwell/entities'
import { typeOf, type User } from './support'

interface Article {
  id: number
  slug: string
  author: User
  comments: { commenter: User }[]
  sequel?: Article
}

export const user = entity<User>('users')
export const article = entity<Article>('articles', {
  relations: { author: user, comments: shape({ commenter: user }) },
})
typeOf(article).is<Entity<Article>>()

// Like any value that names itself, a cyclic entity needs its type written.
const linked: Entity<Article> = entity('linked', {
  id: 'slug',
  relations: { sequel: () => linked },
  sort: (one, other) => one.id - other.id,
})
entity<Article>('by function', { id: ({ slug }) => slug, relations: () => ({ sequel: linked }) })
entity('untyped', { id: 'key', relations: { owner: user } })

// @ts-expect-error not a field of an article
entity<Article>('articles', { id: 'uuid' })
// @ts-expect-error not a field of an article
entity<Article>('articles', { relations: { writer: user } })
// @ts-expect-error a relation is an entity or a shape
entity<Article>('articles', { relations: { author: 'users' } })

export function useReading(id: number | undefined) {
  typeOf(useFetch<Article[]>('/articles', { normalize: article })).is<FetchResult<Article[]>>()
  useFetch('/feed', { normalize: shape({ items: article }) })
  typeOf(useEntity(article, id)).is<Article | undefined>()
  typeOf(useEntities(article).map(({ slug }) => slug)).is<string[]>()
  typeOf(useEntities(article, (all) => all.filter(({ sequel }) => sequel))).is<Article[]>()
  // @ts-expect-error the list belongs to the table
  useEntities(article).pop()
  // @ts-expect-error a shape has no table
  useEntity(shape({ items: article }), 1)
  // @ts-expect-error not an entity
  useFetch('/articles', { normalize: 'articles' })
}

export function usePatching() {
  useUpdate<Article>('PATCH /articles/1', {
    normalize: article,
    invalidates: article.byId(1),
    optimistic(patch) {
      patch(article.byId(1), (old) => {
        typeOf(old).is<Article>()
        return { ...old, slug: 'new' }
      })
      // @ts-expect-error a slug is a string
      patch(article.byId(1), (old) => ({ ...old, slug: 1 }))
    },
  })
}

export function writing(one: Article) {
  const articles = table(article, defaultClient)
  typeOf(articles.get().ids).is<readonly EntityId[]>()
  typeOf(articles.get().entities[1]).is<Article | undefined>()
  articles.upsertOne({ id: 1, slug: 'partial' })
  articles.upsertMany([one])
  articles.updateOne({ id: 1, changes: { slug: 'new' } })
  articles.removeOne(1)
  // @ts-expect-error not a field of an article
  articles.updateOne({ id: 1, changes: { title: 'New' } })
}
