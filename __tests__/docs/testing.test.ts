import { runBlock } from './blocks'

const PAGE = 'docs/testing.md'
const { Todos } = runBlock(PAGE, 'Testing your components')

// Each recipe is a test file, and declares its own tests when it is run.
describe.each(['An injected fetch', 'An injected extra'])('%s', (heading) => {
  runBlock(PAGE, heading, { Todos })
})
