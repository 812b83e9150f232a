import {
  createClient,
  dehydrate,
  Fetch,
  FetchProvider,
  type FetchResult,
  Hydrate,
  observe,
  type SkippableResult,
  type TaskError,
  useFetch,
  withHooks,
} from 'fetchwell'
import { Component, createRef, forwardRef, memo } from 'react'
import { fetchUser, type Todo, typeOf, type User } from './support'

const client = createClient()

export const providers = (
  <FetchProvider client={client}>
    <Hydrate state={dehydrate(client)} stale>
      text
    </Hydrate>
    {/* @ts-expect-error the client is required */}
    <FetchProvider>text</FetchProvider>
  </FetchProvider>
)

export const fetches = (id: number | undefined) => (
  <>
    <Fetch<Todo[]> source="/todos" options={{ query: { done: true } }}>
      {(result) => <>{typeOf(result).is<FetchResult<Todo[]>>()}</>}
    </Fetch>
    <Fetch source={fetchUser(1)} options={{ select: (user) => user.name }}>
      {(result) => <>{typeOf(result).is<FetchResult<string, TaskError, undefined>>()}</>}
    </Fetch>
    <Fetch<User> source={id && `/users/${id}`}>{(result) => <>{typeOf(result).is<SkippableResult<User>>()}</>}</Fetch>
    <Fetch source={id && fetchUser(id)}>
      {(result) => <>{typeOf(result).is<SkippableResult<User, TaskError, undefined>>()}</>}
    </Fetch>
    <Fetch source={id ? fetchUser(id) : '/me'}>{({ data }) => <>{typeOf(data).is<User | undefined>()}</>}</Fetch>
    {/* @ts-expect-error the child is a function */}
    <Fetch source="/todos">text</Fetch>
  </>
)

interface ProfileProps {
  user: FetchResult<User>
  title: string
  size: number
}

export class Profile extends Component<ProfileProps> {
  static defaultProps = { size: 1 }
  override render() {
    return this.props.user.data?.name
  }
}

export const withUser = withHooks(({ id }: { id: number }) => ({ user: useFetch<User>(`/users/${id}`) }))
export const UserProfile = withUser(Profile)
const UserField = withUser(forwardRef<HTMLInputElement, ProfileProps>((_props, ref) => <input ref={ref} />))
const UserTitle = withUser(memo(({ title }: ProfileProps) => <h1>{title}</h1>))
const MyProfile = withHooks(() => ({ user: useFetch<User>('/me'), title: 'Me' }))(Profile)

export const wrapped = (user: FetchResult<User>) => (
  <>
    <UserProfile id={1} title="Owner" size={2} ref={createRef<Profile>()} />
    <UserProfile id={1} title="The size has a default" />
    <UserField id={1} title="Owner" size={2} ref={createRef<HTMLInputElement>()} />
    <UserTitle id={1} title="Owner" size={2} />
    <MyProfile />
    {/* @ts-expect-error the hook's own prop is missing */}
    <UserProfile title="Owner" />
    {/* @ts-expect-error the component's own prop is missing */}
    <UserProfile id={1} />
    {/* @ts-expect-error an injected prop cannot be passed */}
    <UserProfile id={1} title="Owner" user={user} />
    {/* @ts-expect-error the ref is to the instance */}
    <UserProfile id={1} title="Owner" ref={createRef<HTMLInputElement>()} />
  </>
)

// @ts-expect-error what is injected is not what the component takes
withHooks(() => ({ user: 'Alex' }))(Profile)
// @ts-expect-error a class uses <Observer>
observe(Profile)
