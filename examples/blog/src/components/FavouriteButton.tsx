import { useAutosave } from 'fetchwell/autosave'
import { useLocation, useNavigate } from 'react-router'
import { account, autosaves } from '../account'
import { type Preview, setFavourite } from '../api/endpoints'
import { toLogin } from '../links'

export function FavouriteButton({ article: { slug, isFavourite, otherFans } }: { article: Preview }) {
  // Quick clicks on one heart reach the server in order, and even if the page is left. One that fails is taken back.
  const [save, { flush, discard }] = useAutosave(setFavourite, {
    params: { slug },
    wait: 0,
    onError: (): void => discard(),
  })
  const navigate = useNavigate()
  const location = useLocation()
  const favourites = otherFans + Number(isFavourite)

  function toggle() {
    if (!account.username) return navigate(toLogin(location))
    save({ isFavourite: !isFavourite })
    autosaves.add(flush)
  }

  return (
    <button className="favourite" aria-pressed={isFavourite} aria-label={`Favourite (${favourites})`} onClick={toggle}>
      <svg viewBox="0 0 24 24" aria-hidden>
        <path d="M12 20 4.5 12.5a4.6 4.6 0 0 1 7.5-5.3 4.6 4.6 0 0 1 7.5 5.3Z" />
      </svg>
      {favourites}
    </button>
  )
}
