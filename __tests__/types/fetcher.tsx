import { defaultClient, fetcher, type Fetcher, type Run, type TaskError } from 'fetchwell'
import { typeOf, type User } from './support'

declare module 'fetchwell' {
  interface Fetchers {
    GetUsers: User[]
  }
}

typeOf(fetcher.GetUsers).is<Fetcher<User[]>>()
typeOf(fetcher.Undeclared).is<Fetcher<unknown>>()
typeOf(fetcher.GetUsers.refetch({ query: { page: 2 } })).is<Run<User[], TaskError, unknown>>()

fetcher.GetUsers.abort('The user left.')
fetcher.GetUsers.setData([])
fetcher.GetUsers.setData((users) => {
  typeOf(users).is<User[] | undefined>()
  return users?.slice(1)
})
defaultClient.patch(fetcher.GetUsers, (users) => {
  typeOf(users).is<User[]>()
  return users
})

export const handlers = <button onClick={fetcher.GetUsers.refetch} onBlur={fetcher.GetUsers.abort} />

// @ts-expect-error data of another type
fetcher.GetUsers.setData(['Alex'])
// @ts-expect-error a name is given by a hook
fetcher.Other = fetcher.Undeclared
