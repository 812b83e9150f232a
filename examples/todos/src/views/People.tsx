import { useFetch } from 'fetchwell'
import { Avatar } from '../components/Avatar'
import { Loading } from '../components/Loading'
import { Panel } from '../components/Panel'
import { Problem } from '../components/Problem'
import type { User } from '../data/model'

export function People() {
  return (
    <Panel title="People" hint="A plain load: one URL and no options. Reload the page and it paints from storage.">
      <UserList />
    </Panel>
  )
}

function UserList() {
  const { loading, data, error, refetch } = useFetch<User[]>('/users')
  if (loading) return <Loading />
  if (error) return <Problem error={error} onRetry={refetch} />
  return (
    <ul className="rows" aria-label="People">
      {data.map((user) => (
        <li key={user.id}>
          <Avatar user={user} />
          <span className="title">{user.name}</span>
          <span className="muted">{user.team}</span>
        </li>
      ))}
    </ul>
  )
}
