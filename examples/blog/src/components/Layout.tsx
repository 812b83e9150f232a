import { useFetch, useFetchState, useUpdate } from 'fetchwell'
import { Suspense } from 'react'
import { Link, NavLink, Outlet, ScrollRestoration, useLocation, useNavigate } from 'react-router'
import { logOut, useUsername } from '../account'
import { getMe, restartApi } from '../api/endpoints'
import { pages, toLogin } from '../links'
import { Avatar } from './Byline'
import { LoadingBar } from './LoadingBar'
import { Skeleton } from './Skeleton'
import { Toast } from './Toast'

function MemberLinks({ username }: { username: string }) {
  const { error } = useFetchState(getMe)
  const { data: me = { username, name: username } } = useFetch(getMe, { poll: error ? 2000 : false })
  const navigate = useNavigate()
  return (
    <>
      <NavLink to={pages.favourites}>Favourites</NavLink>
      <NavLink to={pages.write}>Write</NavLink>
      <span className="me">
        <Avatar user={me} />
        <span>{me.name}</span>
      </span>
      <button onClick={() => logOut(() => navigate(pages.login))}>Log out</button>
    </>
  )
}

function GuestLinks() {
  const location = useLocation()
  if (location.pathname === pages.login) return null
  return (
    <Link className="button primary" to={toLogin(location)}>
      Log in
    </Link>
  )
}

/** Takes a private page away at once when its user has gone, before the router has moved on. */
export const MembersOnly = () => (useUsername() ? <Outlet /> : null)

export function Layout() {
  const username = useUsername()
  const [restart, { loading }] = useUpdate(restartApi)
  return (
    <>
      <LoadingBar />
      <header className="masthead">
        <Link className="brand" to={pages.feed}>
          Odd Jobs
        </Link>
        <nav aria-label="Account">{username ? <MemberLinks username={username} /> : <GuestLinks />}</nav>
      </header>
      {/* A reset leaves component state alone. With the key, no form outlives its user. */}
      <main key={username}>
        {/* Loaders fill the cache first, so a page suspends only when a change of user has emptied it. */}
        <Suspense fallback={<Skeleton />}>
          <Outlet />
        </Suspense>
      </main>
      <footer className="muted">
        <p>A fetchwell example. Its people and their words are made up.</p>
        <button onClick={() => restart()} disabled={loading} title="Takes the API down for four seconds">
          Restart the API
        </button>
      </footer>
      <Toast />
      <ScrollRestoration />
    </>
  )
}
