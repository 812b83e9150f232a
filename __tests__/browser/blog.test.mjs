import { describe } from 'node:test'
import { accountTests } from './blog/accounts.mjs'
import { readingTests } from './blog/reading.mjs'
import { blogOpener } from './blog/screen.mjs'
import { streamingTests } from './blog/streaming.mjs'
import { writingTests } from './blog/writing.mjs'
import { setUpBrowser } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'

describe('the blog example', () => {
  // In development, so that the counts of requests hold under StrictMode and React's warnings fail a test.
  const withBlog = blogOpener(setUpBuild('examples/blog', { mode: 'development' }), setUpBrowser())
  for (const tests of [readingTests, accountTests, writingTests, streamingTests]) tests(withBlog)
})
