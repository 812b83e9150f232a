import { createBrowserRouter } from 'react-router'
import { Layout, MembersOnly } from './components/Layout'
import { Skeleton } from './components/Skeleton'
import { pages } from './links'
import { loadArticle, loadDraft, loadFavourites, loadFeed, loadMe, requireGuest, requireLogin } from './loaders'
import { ArticlePage } from './pages/ArticlePage'
import { EditPage, WritePage } from './pages/EditorPage'
import { ErrorPage, NotFoundPage } from './pages/ErrorPage'
import { FavouritesPage } from './pages/FavouritesPage'
import { FeedPage } from './pages/FeedPage'
import { LoginPage } from './pages/LoginPage'

export const router = createBrowserRouter([
  {
    Component: Layout,
    children: [
      {
        loader: loadMe,
        HydrateFallback: Skeleton,
        ErrorBoundary: ErrorPage,
        children: [
          { path: pages.feed, loader: loadFeed, Component: FeedPage },
          { path: pages.article, loader: loadArticle, Component: ArticlePage },
          { path: pages.login, middleware: [requireGuest], Component: LoginPage },
          {
            // Middleware runs before the loaders below it, so a guest's visit sends none of their requests.
            middleware: [requireLogin],
            Component: MembersOnly,
            children: [
              { path: pages.favourites, loader: loadFavourites, Component: FavouritesPage },
              { path: pages.write, loader: loadDraft, Component: WritePage },
              { path: pages.edit, loader: loadDraft, Component: EditPage },
            ],
          },
          { path: '*', Component: NotFoundPage },
        ],
      },
    ],
  },
])
