import { useSuspenseFetch } from 'fetchwell'
import { listFavourites } from '../api/endpoints'
import { ArticleList } from '../components/ArticleList'

export function FavouritesPage() {
  const { data } = useSuspenseFetch(listFavourites)
  return (
    <>
      <div className="intro">
        <h1>Your favourites</h1>
        <p>Nobody else can see this list.</p>
      </div>
      <ArticleList articles={data} empty="Press the heart on an article to keep it here." />
    </>
  )
}
