import { useSuspenseFetch, useUpdate } from 'fetchwell'
import { Navigate, useParams } from 'react-router'
import { createArticle, type Draft, saveArticle } from '../api/endpoints'
import { ArticleForm } from '../components/ArticleForm'
import { toArticle } from '../links'
import { articleOf } from '../loaders'

const BLANK: Draft = { title: '', body: '', tags: [] }

export function WritePage() {
  const [create, { loading, data, error }] = useUpdate(createArticle)
  if (data) return <Navigate to={toArticle(data.slug)} replace />
  return (
    <ArticleForm
      heading="New article"
      action="Publish"
      initial={BLANK}
      isSaving={loading}
      problems={error?.status === 422 ? error.data : {}}
      onSave={(body) => create({ body })}
    />
  )
}

export function EditPage() {
  const { data: article } = useSuspenseFetch(articleOf(useParams()))
  const [save, { loading, data, error }] = useUpdate(saveArticle, { params: { slug: article.slug } })
  if (data) return <Navigate to={toArticle(data.slug)} replace />
  return (
    <ArticleForm
      key={article.slug}
      heading="Edit article"
      action="Save"
      initial={article}
      isSaving={loading}
      problems={error?.status === 422 ? error.data : {}}
      onSave={(body) => save({ body })}
    />
  )
}
