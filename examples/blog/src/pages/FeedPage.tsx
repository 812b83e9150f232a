import { useSuspenseFetch, useSuspenseInfiniteFetch } from 'fetchwell'
import { Link, useSearchParams } from 'react-router'
import { listTags } from '../api/endpoints'
import { ArticleList } from '../components/ArticleList'
import { pages, toTag } from '../links'
import { feedOf } from '../loaders'

export function FeedPage() {
  const [search] = useSearchParams()
  const chosen = search.get('tag')
  const { data: tags } = useSuspenseFetch(listTags)
  const { data, hasMore, loadMore, loadingMore } = useSuspenseInfiniteFetch(feedOf(search))
  return (
    <>
      <div className="intro">
        <h1>Notes on making and mending</h1>
        <p>Small jobs around the house, by two writers who do not exist.</p>
      </div>
      <nav className="filter" aria-label="Tags">
        <Link to={pages.feed} aria-current={!chosen}>
          all
        </Link>
        {tags.map((tag) => (
          <Link key={tag} to={toTag(tag)} aria-current={tag === chosen}>
            {tag}
          </Link>
        ))}
      </nav>
      <ArticleList articles={data.flatMap((page) => page.articles)} empty="No article has this tag." />
      {hasMore && (
        <button className="more" onClick={loadMore} aria-disabled={loadingMore}>
          {loadingMore ? 'Loading…' : 'Older articles'}
        </button>
      )}
    </>
  )
}
