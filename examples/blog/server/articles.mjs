import { checkFields, Refusal, textOf } from './refusal.mjs'

const PAGE_SIZE = 5
/** Stands for an article that has not been published. No real slug has an underscore. */
const NEW = '_new'

export function findArticle({ articles }, slug) {
  const article = articles.find((each) => each.slug === slug)
  if (!article) throw new Refusal(404, { message: 'There is no such article.' })
  return article
}

/** The first sentence of each paragraph. */
export const openingsOf = (body) => body.split(/\n\s*\n/).map((paragraph) => paragraph.split(/(?<=[.?!])\s/)[0])

export const slugOf = (title) =>
  title
    .toLowerCase()
    .match(/[a-z0-9]+/g)
    ?.join('-') ?? 'article'

function toPreview({ slug, title, body, tags, cover, author, publishedAt, fans }, user) {
  const [lead] = openingsOf(body)
  const isFavourite = fans.has(user)
  return {
    slug,
    title,
    lead,
    tags,
    cover,
    author,
    publishedAt,
    isFavourite,
    otherFans: fans.size - Number(isFavourite),
  }
}

export function articleOperations(data) {
  const { articles, drafts, images } = data
  const draftKey = (user, slug) => `${user.username} ${slug}`

  function toArticle(article, user) {
    const related = articles.filter(
      (other) => other !== article && other.tags.some((tag) => article.tags.includes(tag)),
    )
    return { ...toPreview(article, user), body: article.body, related: related.slice(0, 3).map(({ slug }) => slug) }
  }

  function findOwn(slug, user) {
    const article = findArticle(data, slug)
    if (article.author !== user) throw new Refusal(403, { message: 'Only its author can change an article.' })
    return article
  }

  function draftOf(slug, user) {
    const { title = '', body = '', tags = [], cover = '' } = slug === NEW ? {} : findOwn(slug, user)
    return drafts.get(draftKey(user, slug)) ?? { title, body, tags: tags.join(', '), cover }
  }

  function readArticle(given, own) {
    const [title, body, cover] = [given?.title, given?.body, given?.cover].map(textOf)
    const tags = [...new Set(Array.isArray(given?.tags) ? given.tags.map((tag) => textOf(tag).toLowerCase()) : [])]
    const isTaken = articles.some((other) => other !== own && other.title.toLowerCase() === title.toLowerCase())
    checkFields({
      title:
        (!title && 'Give the article a title.') ||
        (title.length > 80 && 'Keep the title to 80 characters.') ||
        (isTaken && 'Another article has this title.'),
      body:
        (body.length < 20 && 'Write at least 20 characters.') ||
        (body.length > 20_000 && 'Keep the text to 20,000 characters.'),
      tags:
        (tags.length > 3 && 'Use three tags at most.') ||
        (tags.some((tag) => !/^[a-z]{1,16}$/.test(tag)) && 'A tag is one word of up to 16 letters.'),
      cover: cover && ![...images.values()].some(({ url }) => url === cover) && 'Upload the image again.',
    })
    return { title, body, tags, cover: cover || undefined }
  }

  return {
    listTags: (_, response) => response.json([...new Set(articles.flatMap(({ tags }) => tags))].sort()),

    listArticles({ query: { tag, before = Infinity }, user }, response) {
      const rest = articles.filter(({ id, tags }) => id < Number(before) && (!tag || tags.includes(tag)))
      const page = rest.slice(0, PAGE_SIZE)
      response.json({
        articles: page.map((article) => toPreview(article, user)),
        next: rest.length > PAGE_SIZE ? page.at(-1).id : null,
      })
    },

    listFavourites: ({ user }, response) =>
      response.json(articles.filter(({ fans }) => fans.has(user)).map((article) => toPreview(article, user))),

    listPreviews({ query, user }, response) {
      const found = articles.filter(({ slug }) => [query.slug].flat().includes(slug))
      response.json(found.map((article) => toPreview(article, user)))
    },

    getArticle: ({ params, user }, response) => response.json(toArticle(findArticle(data, params.slug), user)),

    createArticle({ body, user }, response) {
      const fields = readArticle(body)
      const id = articles.length + 1
      let slug = slugOf(fields.title)
      while (articles.some((other) => other.slug === slug)) slug += `-${id}`
      const article = { ...fields, id, slug, author: user, publishedAt: new Date(), fans: new Set(), comments: [] }
      articles.unshift(article)
      drafts.delete(draftKey(user, NEW))
      response.status(201).json(toArticle(article, user))
    },

    saveArticle({ params, body, user }, response) {
      const article = findOwn(params.slug, user)
      Object.assign(article, readArticle(body, article))
      drafts.delete(draftKey(user, params.slug))
      response.json(toArticle(article, user))
    },

    getDraft: ({ params, user }, response) => response.json(draftOf(params.slug, user)),

    saveDraft({ params, body, user }, response) {
      const draft = draftOf(params.slug, user)
      for (const name in draft) if (typeof body?.[name] === 'string') draft[name] = body[name]
      drafts.set(draftKey(user, params.slug), draft)
      response.status(204).end()
    },

    setFavourite({ params, body, user }, response) {
      const article = findArticle(data, params.slug)
      if (body?.isFavourite) article.fans.add(user)
      else article.fans.delete(user)
      response.json(toArticle(article, user))
    },
  }
}
