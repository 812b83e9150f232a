import { useUpdate } from 'fetchwell'
import { useLocation, useNavigate } from 'react-router'
import { session } from '../api/client'
import { type Preview, setFavourite } from '../api/endpoints'
import { toLogin } from '../links'

export function FavouriteButton({ article: { slug, isFavourite, favourites } }: { article: Preview }) {
  const [save] = useUpdate(setFavourite, { params: { slug } })
  const navigate = useNavigate()
  const location = useLocation()
  const toggle = () => (session.token ? save({ body: { isFavourite: !isFavourite } }) : navigate(toLogin(location)))
  return (
    <button className="favourite" aria-pressed={isFavourite} aria-label={`Favourite (${favourites})`} onClick={toggle}>
      <svg viewBox="0 0 24 24" aria-hidden>
        <path d="M12 20 4.5 12.5a4.6 4.6 0 0 1 7.5-5.3 4.6 4.6 0 0 1 7.5 5.3Z" />
      </svg>
      {favourites}
    </button>
  )
}
