import { useFetch } from 'fetchwell'
import { useState } from 'react'
import { getPreview } from '../api/endpoints'
import { explain } from '../api/explain'
import { ArticleCard } from './ArticleList'

/** Each card asks for its own article. Those that are not cached come in one request. */
function RelatedCard({ slug }: { slug: string }) {
  const { data, error } = useFetch(getPreview(slug))
  if (data === undefined) return <p className="card muted">{error ? explain(error) : 'Loading…'}</p>
  return data && <ArticleCard article={data} />
}

export function Related({ slugs }: { slugs: string[] }) {
  const [isOpen, setOpen] = useState(false)
  if (slugs.length === 0) return null
  if (isOpen) return slugs.map((slug) => <RelatedCard key={slug} slug={slug} />)
  return (
    <button className="more" onClick={() => setOpen(true)}>
      More like this
    </button>
  )
}
