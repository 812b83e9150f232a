import { useSuspenseFetch } from 'fetchwell'
import { useAutosave } from 'fetchwell/autosave'
import { type ChangeEvent, type SubmitEvent, useState } from 'react'
import { useParams } from 'react-router'
import { autosaves } from '../account'
import { type ArticleInput, type Draft, getDraft, saveDraft } from '../api/endpoints'
import { draftOf } from '../loaders'
import { CoverField, useIsUploading } from './CoverField'
import { Field } from './Field'

interface Props {
  heading: string
  action: string
  problems: Partial<Draft>
  onSubmit(article: ArticleInput): Promise<unknown>
}

const NOTES = { idle: '', waiting: 'Saving…', saving: 'Saving…', saved: 'Draft kept', error: 'Draft not kept' }

/** The fields show the cached draft, which is saved as the user types. */
export function ArticleForm({ heading, action, problems, onSubmit }: Props) {
  const which = draftOf(useParams())
  const { data: draft } = useSuspenseFetch(getDraft(which))
  const [save, { status, flush }] = useAutosave(saveDraft, which)
  const [isSubmitting, setSubmitting] = useState(false)
  const isBusy = useIsUploading() || isSubmitting

  function change(changes: Partial<Draft>) {
    save(changes)
    autosaves.add(flush)
  }

  const bind = (name: keyof Draft) => ({
    value: draft[name],
    readOnly: isSubmitting,
    onChange: ({ target }: ChangeEvent<{ value: string }>) => change({ [name]: target.value }),
  })

  async function submit(event: SubmitEvent) {
    event.preventDefault()
    if (isBusy) return
    setSubmitting(true)
    // Publishing deletes the draft, so no change to it may arrive afterwards.
    const { error } = await flush()
    if (!error) await onSubmit({ ...draft, tags: draft.tags.split(/[\s,]+/).filter(Boolean) })
    setSubmitting(false)
  }

  return (
    <form className="card form" onSubmit={submit}>
      <div className="row">
        <h1>{heading}</h1>
        <p className={`note ${status === 'error' ? 'refused' : 'muted'}`}>{NOTES[status]}</p>
      </div>
      <Field label="Title" problem={problems.title}>
        {(control) => <input {...control} {...bind('title')} />}
      </Field>
      <Field label="Text" hint="Leave an empty line between paragraphs." problem={problems.body}>
        {(control) => <textarea {...control} {...bind('body')} rows={9} />}
      </Field>
      <Field label="Tags" hint="Up to three, with commas between them." problem={problems.tags}>
        {(control) => <input {...control} {...bind('tags')} />}
      </Field>
      <CoverField url={draft.cover} problem={problems.cover} onChange={(cover) => change({ cover })} />
      <button className="primary" aria-disabled={isBusy}>
        {action}
      </button>
    </form>
  )
}
