import { Fetch, FetchProvider, useClient, useFetch, useUpdate, withHooks } from 'fetchwell'
import { Component, createRef } from 'react'
import { takeLogs } from '../support/logs'
import { network } from '../support/network'
import { mount, show, step } from '../support/react'

test('<Fetch> hands its result to a function, and aborts when it leaves', async () => {
  const { client, requests } = network()
  const tree = (id) => (
    <Fetch source="/a/:id" options={{ params: { id } }}>
      {({ loading, data }) => (loading ? '…' : data)}
    </Fetch>
  )
  const view = show(client, tree(1))
  expect(view.text()).toBe('…')
  await step(() => requests[0].answer('one'))
  expect(view.text()).toBe('one')
  await step(() => view.update(tree(2)))
  await step(view.unmount)
  expect(requests[1]).toMatchObject({ line: 'GET /a/2', aborted: true })
})

test('withHooks gives a class its props and the result, and forwards the ref', async () => {
  const { client } = network({}, ({ line }) => line)
  class Profile extends Component {
    render() {
      return `${this.props.id}: ${this.props.user.data}`
    }
  }
  const useProps = ({ id }) => ({ user: useFetch(`/users/${id}`) })
  const Wrapped = withHooks(useProps)(Profile)
  const ref = createRef()
  const view = show(client, <Wrapped id={7} ref={ref} />)
  await step()
  expect([view.text(), Wrapped.displayName]).toEqual(['7: GET /users/7', 'withHooks(Profile)'])
  expect(ref.current).toBeInstanceOf(Profile)
})

test("useClient is the provider's client, and a provider needs a real one", () => {
  const { client } = network()
  expect(mount(client, useClient, { read: (given) => given }).last).toBe(client)
  expect(() => show(undefined, <FetchProvider client={{}} />)).toThrow(/createClient/)
  takeLogs()
})

test('refetch works in componentDidMount, and an update in componentDidUpdate goes to the new URL', async () => {
  const { client, lines } = network({}, () => 1)
  class Mail extends Component {
    componentDidMount() {
      this.props.list.refetch({ query: { page: 3 } })
      this.props.list.refetch({ query: { page: 4 } }).abort()
    }
    componentDidUpdate({ id }) {
      if (id !== this.props.id) this.props.markRead()
    }
    render = () => this.props.list.status
  }
  const useProps = ({ id }) => ({
    list: useFetch('/mail', { enabled: false }),
    markRead: useUpdate('/mail/:id/read', { params: { id } })[0],
  })
  const Wrapped = withHooks(useProps)(Mail)
  const view = show(client, <Wrapped id={1} />)
  await step()
  await step(() => view.update(<Wrapped id={2} />))
  expect([view.text(), lines()]).toEqual(['success', ['GET /mail?page=3', 'POST /mail/2/read']])
})
