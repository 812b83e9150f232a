// A loader fills the cache, and its page reads the same call with a hook. With `allowStale` it waits only if there is
// no data at all, and with the router's signal a load stops when the user goes elsewhere.
// Loaders return nothing, or the router would keep a copy of the data that a logout does not clear.
import { type LoaderFunctionArgs, redirect, replace } from 'react-router'
import { client, storedSession } from './api/client'
import { feed, getArticle, getDraft, getMe, listFavourites, listTags } from './api/endpoints'
import { pages, toLogin } from './links'

const optionsOf = ({ signal }: Request) => ({ allowStale: true, signal })

export const feedOf = (search: URLSearchParams) => feed({ query: { tag: search.get('tag') ?? undefined } })
export const articleOf = ({ slug = '' }: { slug?: string }) => getArticle({ params: { slug } })
export const draftOf = ({ slug = '_new' }: { slug?: string }) => ({ params: { slug } })

export function requireLogin({ request }: LoaderFunctionArgs) {
  if (!storedSession()) throw redirect(toLogin(new URL(request.url)))
}

/** Sends a user who is logged in on to `next`. Anybody can write a link, so only a path of this site is followed. */
export function requireGuest({ request }: LoaderFunctionArgs) {
  const next = new URL(request.url).searchParams.get('next')?.match(/^\/[\w?].*/)?.[0]
  if (storedSession()) throw replace(next ?? pages.feed)
}

/** Not unwrapped, since a page can do without the user's name. */
export async function loadMe({ request }: LoaderFunctionArgs) {
  if (storedSession()) await client.fetch(getMe, optionsOf(request))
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

/** Even a moment ago another tab may have saved, and editing the old text would undo that. So this always asks. */
export async function loadDraft({ request, params }: LoaderFunctionArgs) {
  await client.fetch(getDraft(draftOf(params)), { staleTime: 0, signal: request.signal }).unwrap()
}

export async function loadFavourites({ request }: LoaderFunctionArgs) {
  await client.fetch(listFavourites, optionsOf(request)).unwrap()
}
