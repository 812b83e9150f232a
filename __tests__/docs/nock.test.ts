import { runBlock } from './blocks'

const PAGE = 'docs/testing.md'
const { Todos } = runBlock(PAGE, 'Testing your components')

// The recipe declares its own test. It has a file to itself, because it replaces the global `fetch`.
runBlock(PAGE, 'nock', { Todos })
