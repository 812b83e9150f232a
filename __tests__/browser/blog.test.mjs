import { describe } from 'node:test'
import { accountTests } from './blog/accounts.mjs'
import { keepingTests } from './blog/keeping.mjs'
import { readingTests } from './blog/reading.mjs'
import { blogOpener } from './blog/screen.mjs'
import { streamingTests } from './blog/streaming.mjs'
import { tabTests } from './blog/tabs.mjs'
import { writingTests } from './blog/writing.mjs'
import { browserName, setUpBrowser, setUpTabs } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'

describe('the blog example', () => {
  // In development, so that the counts of requests hold under StrictMode and React's warnings fail a test.
  const folder = setUpBuild('examples/blog', { mode: 'development' })
  const withBlog = blogOpener(folder, setUpBrowser())
  for (const tests of [readingTests, accountTests, writingTests, streamingTests, keepingTests]) tests(withBlog)
  tabTests(folder, browserName === 'chromium' && setUpTabs())
})
