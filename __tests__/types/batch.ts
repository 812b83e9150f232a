import { useFetch, useSuspenseFetch } from 'fetchwell'
import { batch, type BatchContext } from 'fetchwell/batch'
import { typeOf, type User } from './support'

const getUser = batch<User, number>('users/get', (ids, { request }) => request('/users', { query: { id: ids } }))

export function useARowOrNull() {
  typeOf(useFetch(getUser(7)).data).is<User | null | undefined>()
  typeOf(useSuspenseFetch(getUser(7)).data).is<User | null>()
  // @ts-expect-error the id is a number
  getUser('7')
}

export function useInferredTypes() {
  type Sdk = { find(emails: string[]): Promise<(User | null)[]> }
  const byEmail = batch('users/find', (emails: string[], { extra }: BatchContext<Sdk>) => extra.find(emails), {
    id: (user) => user.email,
  })
  typeOf(useSuspenseFetch(byEmail('a@example.com')).data).is<User | null>()
}

batch<User, string>('users/find', () => [], { id: 'email', wait: 0, max: 20 })
// @ts-expect-error not a field of a user
batch<User, string>('users/find', () => [], { id: 'uuid' })
// @ts-expect-error load gives an array
batch<User, number>('users/get', async () => ({ users: [] }))
