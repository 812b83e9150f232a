import { useUpdate } from 'fetchwell'
import { Navigate, useParams } from 'react-router'
import { createArticle, saveArticle } from '../api/endpoints'
import { ArticleForm } from '../components/ArticleForm'
import { toArticle } from '../links'

export function WritePage() {
  const [create, { data, error }] = useUpdate(createArticle)
  if (data) return <Navigate to={toArticle(data.slug)} replace />
  return (
    <ArticleForm
      heading="New article"
      action="Publish"
      problems={error?.status === 422 ? error.data : {}}
      onSubmit={(body) => create({ body })}
    />
  )
}

export function EditPage() {
  const { slug = '' } = useParams()
  const [save, { data, error }] = useUpdate(saveArticle, { params: { slug } })
  if (data) return <Navigate to={toArticle(data.slug)} replace />
  return (
    <ArticleForm
      key={slug}
      heading="Edit article"
      action="Save"
      problems={error?.status === 422 ? error.data : {}}
      onSubmit={(body) => save({ body })}
    />
  )
}
