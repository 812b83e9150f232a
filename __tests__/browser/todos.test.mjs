import { setUpBuild } from './support/build.mjs'
import { describeTodos } from './todos/suite.mjs'

describeTodos('todos under StrictMode', setUpBuild('examples/todos', { mode: 'development' }))
