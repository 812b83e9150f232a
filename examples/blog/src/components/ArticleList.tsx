import { Link } from 'react-router'
import type { Preview } from '../api/endpoints'
import { toArticle } from '../links'
import { Byline } from './Byline'
import { Cover } from './Cover'
import { FavouriteButton } from './FavouriteButton'
import { Tags } from './Tags'

export function ArticleCard({ article }: { article: Preview }) {
  return (
    <article className="card preview" aria-label={article.title}>
      <Byline author={article.author} date={article.publishedAt} />
      <div>
        <h2>
          <Link to={toArticle(article.slug)}>{article.title}</Link>
        </h2>
        <p className="lead">{article.lead}</p>
      </div>
      <Cover article={article} />
      <div className="row">
        <Tags tags={article.tags} />
        <FavouriteButton article={article} />
      </div>
    </article>
  )
}

export function ArticleList({ articles, empty }: { articles: Preview[]; empty: string }) {
  if (articles.length === 0) return <p className="empty">{empty}</p>
  return articles.map((article) => <ArticleCard key={article.slug} article={article} />)
}
