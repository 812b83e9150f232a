import { useFetch, useFetchState, useUpdate } from 'fetchwell'
import { type SubmitEvent, useState } from 'react'
import { Link, useLocation } from 'react-router'
import { useUsername } from '../account'
import { addComment } from '../api/endpoints'
import { explain } from '../api/explain'
import { followComments } from '../api/streams'
import { toLogin } from '../links'
import { Byline } from './Byline'
import { Field } from './Field'

function CommentForm({ slug }: { slug: string }) {
  const [text, setText] = useState('')
  // The new comment comes back through the stream, as anybody else's does.
  const [add, { loading, error }] = useUpdate(addComment, { params: { slug }, onSuccess: () => setText('') })

  function submit(event: SubmitEvent) {
    event.preventDefault()
    if (!loading) add({ body: { text } })
  }

  return (
    <form className="comments" onSubmit={submit}>
      <Field label="Your comment" problem={error?.status === 422 ? error.data.text : undefined}>
        {(control) => (
          <textarea
            {...control}
            rows={2}
            readOnly={loading}
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
        )}
      </Field>
      <button className="primary" aria-disabled={loading}>
        Post
      </button>
    </form>
  )
}

export function Comments({ slug }: { slug: string }) {
  const source = followComments({ params: { slug } })
  const { data: comments, loading, error } = useFetch(source)
  const { failures } = useFetchState(source)
  const username = useUsername()
  const location = useLocation()
  const connection = error ? explain(error) : failures > 0 ? 'Reconnecting…' : loading ? 'Connecting…' : 'Live'
  return (
    <section className="card" aria-label="Comments">
      <div className="row">
        <h2>Comments</h2>
        <p className={`muted connection ${connection === 'Live' ? 'live' : ''}`} role="status">
          {connection}
        </p>
      </div>
      {comments?.length === 0 && <p className="muted">Nobody has commented yet.</p>}
      <ol className="comments" aria-live="polite">
        {comments?.map(({ id, author, postedAt, text }) => (
          <li key={id}>
            <Byline author={author} date={postedAt} />
            <p>{text}</p>
          </li>
        ))}
      </ol>
      {username ? <CommentForm slug={slug} /> : <Link to={toLogin(location)}>Log in to comment</Link>}
    </section>
  )
}
