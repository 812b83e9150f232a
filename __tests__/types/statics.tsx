import { createClient, endpoint, observe, useFetch, withHooks } from 'fetchwell'
import { Component } from 'react'

const Tabs = observe(Object.assign(({ title }: { title: string }) => <h1>{title}</h1>, { Tab: () => <li /> }))

class Page extends Component<{ id: number }> {
  static title = 'Home'
}

export const title: string = withHooks(() => ({ id: 1 }))(Page).title
export const tabs = [<Tabs title="a" />, <Tabs.Tab />]
// @ts-expect-error it keeps its props
export const untitled = <Tabs />
export const Named = observe<{ name: string }>(({ name }) => <p>{name.length}</p>)

export const client = createClient({ refetchOnMount: false, refetchOnFocus: 'always', pollWhenHidden: true })
const getMe = endpoint<string>('/me', { refetchOnMount: 'always', refetchOnReconnect: 'always' })
export const useMe = () => useFetch(getMe, { refetchOnMount: true, pollWhenHidden: true })
// @ts-expect-error it is true, false or 'always'
export const useNever = () => useFetch('/me', { refetchOnMount: 'never' })
