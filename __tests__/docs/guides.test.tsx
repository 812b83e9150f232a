import { fireEvent, screen } from '@testing-library/react'
import { useFetch } from 'fetchwell'
import { Component, type ReactNode } from 'react'
import { json, network } from '../support/network'
import { mount, show, step, testFrom } from '../support/react'
import { runBlock } from './blocks'

const TodoList = ({ todos }) => <p>{todos.map(({ title }) => title).join()}</p>
const click = (text) => step(() => fireEvent.click(screen.getByText(text)))

test("the README's endpoints remove a row at once, and bring it back when that fails", async () => {
  const { client, requests, lines } = network()
  const hook = mount(client, runBlock('README.md', 'Why fetchwell').useTodos)
  await step()
  await step(() => requests[0].answer([{ id: 1 }, { id: 2 }]))
  await step(() => hook.result.remove(1))
  expect(hook.result.todos).toEqual([{ id: 2 }])

  await step(() => requests[1].answer(null, 500))
  expect(hook.result.todos).toEqual([{ id: 1 }, { id: 2 }])
  expect(lines()).toEqual(['GET /todos', 'DELETE /todos/1', 'GET /todos'])
})

test("the form for a new todo shows a 422's message, and empties after a success", async () => {
  const { NewTodo } = runBlock('docs/updates.md', 'Updates')
  const { client, requests } = network()
  const view = show(client, <NewTodo />)
  const input = screen.getByLabelText<HTMLInputElement>('Title')
  await click('Add')
  await step(() => requests[0].answer({ title: 'Required' }, 422))
  expect(view.text()).toBe('AddRequired')

  fireEvent.change(input, { target: { value: 'Sweep' } })
  await click('Add')
  await step(() => requests[1].answer({ id: 1 }))
  expect([requests[1].body, input.value, view.text()]).toEqual([{ title: 'Sweep' }, '', 'Add'])
})

test('a feed shows the pages that its loader brought, and keeps its tag on the next', async () => {
  const { client, lines } = network({ staleTime: Infinity }, () => ({
    items: [{ title: lines().length }],
    next: `c${lines().length}`,
  }))
  const { Feed, loadFeed } = runBlock('docs/infinite-lists.md', 'Infinite lists', { client, TodoList })
  await loadFeed('home')
  const view = show(client, <Feed tag="home" />)
  expect(view.text()).toBe('1,2More')

  await click('More')
  expect(view.text()).toBe('1,2,3More')
  expect(Object.fromEntries(new URLSearchParams(lines()[2].split('?')[1]))).toEqual({ tag: 'home', cursor: 'c2' })
})

test('the retry button needs one click, although a header shows the same failure', async () => {
  const { Retry } = runBlock('docs/errors.md', 'Error boundaries')
  class Boundary extends Component<{ children: ReactNode }> {
    state = { hasFailed: false }
    static getDerivedStateFromError = () => ({ hasFailed: true })
    render() {
      const clear = () => this.setState({ hasFailed: false })
      return this.state.hasFailed ? <Retry clearBoundary={clear} /> : this.props.children
    }
  }
  const Header = () => <p>{useFetch('/me').status}: </p>
  function Page() {
    const { data, error } = useFetch<string>('/me')
    if (error) throw error
    return <p>{data}</p>
  }
  // React logs each error that a boundary catches.
  jest.spyOn(console, 'error').mockImplementation(() => {})
  const { client, requests } = network()
  const view = show(
    client,
    <>
      <Header />
      <Boundary>
        <Page />
      </Boundary>
    </>,
  )
  await step()
  await step(() => requests[0].answer(null, 500))
  expect(view.text()).toBe('error: Try again')

  await click('Try again')
  await step(() => requests[1].answer('Sam'))
  expect(view.text()).toBe('success: Sam')
})

testFrom(18)('the routed app logs in, loads each page once, and logs out without a request or an error', async () => {
  // Time stands still, so that data stays fresh on a slow machine.
  jest.spyOn(Date, 'now').mockReturnValue(Date.now())
  const { fetch, lines } = network({}, ({ line, body, headers }) => {
    if (line === 'POST /api/sessions') return body.password === 'open' ? { token: 't' } : json(null, 401)
    if (headers.get('authorization') !== 'Bearer t') return json(null, 401)
    return line === 'GET /api/posts' ? [{ slug: 'tea', title: 'Tea' }] : { title: 'All about tea' }
  })
  jest.spyOn(globalThis, 'fetch').mockImplementation(fetch)
  const { Root } = runBlock('docs/routing.md', 'An app with loaders and a login')
  const view = show(undefined, <Root />)
  async function logIn(value) {
    fireEvent.change(screen.getByLabelText('Password'), { target: { value } })
    await click('Log in')
  }

  await step()
  await logIn('shut')
  expect(view.text()).toBe('Log inWrong password.')
  await logIn('open')
  await click('Tea')
  expect(view.text()).toBe('Log outAll about tea')
  await click('Log out')
  expect(view.text()).toBe('Log in')
  expect(lines()).toEqual(['POST /api/sessions', 'POST /api/sessions', 'GET /api/posts', 'GET /api/posts/tea'])
})
