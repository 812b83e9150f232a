import { HttpError } from 'fetchwell'
import { Link, useLocation, useNavigate, useNavigation, useRouteError } from 'react-router'
import { explain } from '../api/explain'
import { pages } from '../links'

export function NotFoundPage() {
  return (
    <div className="empty">
      <h1>There is no such page</h1>
      <Link to={pages.feed}>Back to the articles</Link>
    </div>
  )
}

export function ErrorPage() {
  const error = useRouteError()
  const { pathname, search } = useLocation()
  const navigate = useNavigate()
  const { state } = useNavigation()
  // Not `revalidate`, after which the router keeps the error if the answer came before React had rendered the wait.
  const retry = () => navigate(pathname + search, { replace: true })
  if (error instanceof HttpError && error.status === 404) return <NotFoundPage />
  return (
    <div className="empty">
      <h1>This page did not load</h1>
      <p role="alert">{explain(error)}</p>
      <button onClick={retry} aria-disabled={state === 'loading'}>
        Try again
      </button>
    </div>
  )
}
