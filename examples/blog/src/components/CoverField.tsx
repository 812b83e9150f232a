import { useRequests, useUpdate } from 'fetchwell'
import { useProgress } from 'fetchwell/streams'
import { type ChangeEvent, useEffect } from 'react'
import { uploadImage } from '../api/endpoints'
import { Field } from './Field'

interface Props {
  /** It is empty if there is no cover. */
  url: string
  problem: string | undefined
  onChange(url: string): void
}

export const useIsUploading = () => useRequests({ target: uploadImage, select: (all) => all.length > 0 })

export function CoverField({ url, problem, onChange }: Props) {
  const progress = useProgress()
  const [upload, { loading, error, abort }] = useUpdate(uploadImage, { onSuccess: (image) => onChange(image.url) })
  useEffect(() => () => abort(), [abort])

  function choose({ target }: ChangeEvent<HTMLInputElement>) {
    const file = target.files?.[0]
    if (!file) return
    abort()
    upload({ body: file, progress })
    // So that choosing the same file again is a change.
    target.value = ''
  }

  // Once the answer is coming down, all of the file has gone up.
  const sent = progress.direction === 'up' ? (progress.fraction ?? 0) : 1
  return (
    <>
      <Field
        label="Cover image"
        hint="A PNG or a JPEG, if you like."
        problem={error?.status === 422 ? error.data.image : problem}
      >
        {(control) => <input {...control} type="file" accept="image/png, image/jpeg" onChange={choose} />}
      </Field>
      {loading && (
        <div className="row">
          <progress aria-label="Upload" value={sent} />
          <span className="muted">{Math.floor(sent * 100)}%</span>
          <button type="button" onClick={() => abort()}>
            Cancel
          </button>
        </div>
      )}
      {url && !loading && (
        <div className="row">
          <img className="cover chosen" src={url} alt="The cover" />
          <button type="button" onClick={() => onChange('')}>
            Remove
          </button>
        </div>
      )}
    </>
  )
}
