import { createSearchParams, generatePath } from 'react-router'

/** The address of each page. */
export const pages = {
  feed: '/',
  article: '/articles/:slug',
  edit: '/articles/:slug/edit',
  write: '/write',
  favourites: '/favourites',
  login: '/login',
}

export const toTag = (tag: string) => `${pages.feed}?${createSearchParams({ tag })}`
export const toArticle = (slug: string) => generatePath(pages.article, { slug })
export const toEditor = (slug: string) => generatePath(pages.edit, { slug })

/** The login page, which then goes on to `next`. */
export const toLogin = ({ pathname, search }: { pathname: string; search: string }) =>
  `${pages.login}?${createSearchParams({ next: pathname + search })}`
