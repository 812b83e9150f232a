// The requests whose answers arrive piece by piece. OpenAPI 3.1 has no way to describe an event, so they name its type.
import { stream } from 'fetchwell/streams'
import type { Comment } from './endpoints'

type OfArticle = { params: { slug: string } }

/** After a break it reconnects with the last event's id, and the server sends what was missed. */
export const followComments = stream<Comment[], Comment[], OfArticle>('GET /articles/:slug/comments/live', {
  live: true,
  // A browser has six connections to a site for all its tabs, so only those in view may hold one.
  pauseWhenHidden: true,
  // Comments that were kept from an earlier visit would look live before they are.
  gcTime: 0,
  context: 'background',
  initial: [],
  reduce: (comments, added) => [...comments, ...added],
})

export const summarise = stream<string, string, OfArticle>('POST /articles/:slug/summary', {
  initial: '',
  reduce: (text, word) => (text ? `${text} ${word}` : word),
})
