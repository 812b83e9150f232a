import type { User } from '../data/model'

export function Avatar({ user }: { user: User }) {
  const initials = user.name.split(' ').map((word) => word[0])
  return (
    <span className="avatar" role="img" aria-label={user.name} style={{ background: `hsl(${user.id * 67} 55% 86%)` }}>
      {initials}
    </span>
  )
}
