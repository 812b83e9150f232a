import { observe, withHooks } from 'fetchwell'
import { Component, createElement, forwardRef, memo } from 'react'
import { takeLogs } from '../support/logs'
import { reactVersion, show } from '../support/react'

const Item = () => null
const greeting = () => (props: { name?: string }) => <>hello {props.name}</>

describe.each([
  ['a function', (statics) => Object.assign(greeting(), statics)],
  ['memo', (statics) => Object.assign(memo(greeting()), statics)],
  ['the function inside memo', (statics) => memo(Object.assign(greeting(), statics))],
  [
    'forwardRef',
    (statics) =>
      Object.assign(
        forwardRef((props, _) => greeting()(props)),
        statics,
      ),
  ],
])('observe keeps what is set on %s:', (_, make) => {
  test("the app's own statics", () => {
    const Observed = observe(make({ Item }))
    expect([Observed.Item, show(undefined, <Observed name="Ann" />).text()]).toEqual([Item, 'hello Ann'])
  })

  test('defaultProps', () => {
    const Observed = observe(make({ defaultProps: { name: 'you' } }))
    expect(show(undefined, createElement(Observed)).text()).toBe('hello you')
    // React 18 announces that they will go.
    if (reactVersion === 18) expect(takeLogs().filter((log) => !log.includes('defaultProps'))).toEqual([])
  })
})

test("withHooks keeps a class's statics, inherited ones too, and leaves React's to the class", () => {
  class Base extends Component<{ name?: string; mark: string }> {
    static getInitialProps = () => 'props'
  }
  class Page extends Base {
    static defaultProps = { name: 'you' }
    static getDerivedStateFromProps = () => null
    static title() {
      return 'Home'
    }
    state = {}
    render = () => `hello ${this.props.name}${this.props.mark}`
  }
  const Wrapped = withHooks(() => ({ mark: '!' }))(Page)
  expect([Wrapped.title(), Wrapped.getInitialProps()]).toEqual(['Home', 'props'])
  expect(['getDerivedStateFromProps' in Wrapped, show(undefined, <Wrapped />).text()]).toEqual([false, 'hello you!'])
})
