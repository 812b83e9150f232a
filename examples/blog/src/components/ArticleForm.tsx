import { type SubmitEvent, useState } from 'react'
import type { Draft } from '../api/endpoints'
import { CoverField, useIsUploading } from './CoverField'
import { Field } from './Field'

interface Props {
  heading: string
  action: string
  initial: Draft
  isSaving: boolean
  problems: { [Name in keyof Draft]?: string }
  onSave(draft: Draft): void
}

export function ArticleForm({ heading, action, initial, isSaving, problems, onSave }: Props) {
  const [title, setTitle] = useState(initial.title)
  const [body, setBody] = useState(initial.body)
  const [tags, setTags] = useState(initial.tags.join(', '))
  const [cover, setCover] = useState(initial.cover)
  const isBusy = useIsUploading() || isSaving

  function submit(event: SubmitEvent) {
    event.preventDefault()
    if (!isBusy) onSave({ title, body, cover, tags: tags.split(/[\s,]+/).filter(Boolean) })
  }

  return (
    <form className="card form" onSubmit={submit}>
      <h1>{heading}</h1>
      <Field label="Title" problem={problems.title}>
        {(control) => <input {...control} value={title} onChange={(event) => setTitle(event.target.value)} />}
      </Field>
      <Field label="Text" hint="Leave an empty line between paragraphs." problem={problems.body}>
        {(control) => <textarea {...control} rows={9} value={body} onChange={(event) => setBody(event.target.value)} />}
      </Field>
      <Field label="Tags" hint="Up to three, with commas between them." problem={problems.tags}>
        {(control) => <input {...control} value={tags} onChange={(event) => setTags(event.target.value)} />}
      </Field>
      <CoverField url={cover} problem={problems.cover} onChange={setCover} />
      <button className="primary" aria-disabled={isBusy}>
        {action}
      </button>
    </form>
  )
}
