import { useSuspenseFetch } from 'fetchwell'
import { Fragment } from 'react'
import { Link, useParams } from 'react-router'
import { useUsername } from '../account'
import { Byline } from '../components/Byline'
import { Comments } from '../components/Comments'
import { Cover } from '../components/Cover'
import { FavouriteButton } from '../components/FavouriteButton'
import { Related } from '../components/Related'
import { Summary } from '../components/Summary'
import { Tags } from '../components/Tags'
import { toEditor } from '../links'
import { articleOf } from '../loaders'

export function ArticlePage() {
  const { data: article } = useSuspenseFetch(articleOf(useParams()))
  const { slug, title, author } = article
  const username = useUsername()
  return (
    // With the key, another article starts with no summary and no half-written comment.
    <Fragment key={slug}>
      <title>{title}</title>
      <article className="story">
        <h1>{title}</h1>
        <div className="row">
          <Byline author={author} date={article.publishedAt} />
          {username === author.username && (
            <Link className="button" to={toEditor(slug)}>
              Edit
            </Link>
          )}
          <FavouriteButton article={article} />
        </div>
        <Cover article={article} />
        <p className="prose">{article.body}</p>
        <Tags tags={article.tags} />
      </article>
      <Summary slug={slug} />
      <Comments slug={slug} />
      <Related slugs={article.related} />
    </Fragment>
  )
}
