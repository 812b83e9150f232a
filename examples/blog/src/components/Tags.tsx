import { Link } from 'react-router'
import { toTag } from '../links'

export function Tags({ tags }: { tags: string[] }) {
  return (
    <p className="tags">
      {tags.map((tag) => (
        <Link key={tag} to={toTag(tag)}>
          #{tag}
        </Link>
      ))}
    </p>
  )
}
