// A loader fills the cache, and its page reads the same call with a hook. With `allowStale` it waits only if there is
// no data at all, and with the router's signal a load stops when the user goes elsewhere.
// Loaders return nothing, or the router would keep a copy of the data that a logout does not clear.
import { type LoaderFunctionArgs, redirect } from 'react-router'
import { client, session } from './api/client'
import { feed, getArticle, getMe, listFavourites, listTags } from './api/endpoints'
import { toLogin } from './links'

const optionsOf = ({ signal }: Request) => ({ allowStale: true, signal })

export const feedOf = (search: URLSearchParams) => feed({ query: { tag: search.get('tag') ?? undefined } })
export const articleOf = ({ slug = '' }: { slug?: string }) => getArticle({ params: { slug } })

export function requireLogin({ request }: LoaderFunctionArgs) {
  if (!session.token) throw redirect(toLogin(new URL(request.url)))
}

/** Not unwrapped, since a page can do without the user's name. */
export async function loadMe({ request }: LoaderFunctionArgs) {
  if (session.token) await client.fetch(getMe, optionsOf(request))
}

export async function loadFeed({ request }: LoaderFunctionArgs) {
  await Promise.all([
    client.fetch(feedOf(new URL(request.url).searchParams), optionsOf(request)).unwrap(),
    client.fetch(listTags, optionsOf(request)).unwrap(),
  ])
}

export async function loadArticle({ request, params }: LoaderFunctionArgs) {
  await client.fetch(articleOf(params), optionsOf(request)).unwrap()
}

/** A form takes its values once, so it waits for fresh ones. */
export async function loadDraft({ request, params }: LoaderFunctionArgs) {
  await client.fetch(articleOf(params), { signal: request.signal }).unwrap()
}

export async function loadFavourites({ request }: LoaderFunctionArgs) {
  await client.fetch(listFavourites, optionsOf(request)).unwrap()
}
