import type { User } from '../api/endpoints'

const dates = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium' })

export function Avatar({ user }: { user: User }) {
  return (
    <span className="avatar" aria-hidden>
      {user.name[0]}
    </span>
  )
}

export function Byline({ author, date }: { author: User; date: string }) {
  return (
    <p className="byline">
      <Avatar user={author} />
      <b>{author.name}</b>
      <time dateTime={date}>{dates.format(new Date(date))}</time>
    </p>
  )
}
