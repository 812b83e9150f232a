import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createApi } from '../../examples/todos/server/api.mjs'
import { createSampleData } from '../../examples/todos/server/sample-data.mjs'
import { setUpBrowser } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const folder = setUpBuild('__tests__/browser/first-program', { mode: 'development' })
const withProfile = setUpBrowser()

test('the first program loads, pages, refreshes and follows its store, with one request each', async (t) => {
  const data = createSampleData()
  const server = await startServer(t, { folder, api: createApi({ data }) })
  await withProfile({}, async (page) => {
    const press = (name) => page.getByRole('button', { name }).click()
    const titles = (start, end) => data.todos.slice(start, end).map(({ title }) => title)
    const lists = (start, end) => becomes(() => page.getByRole('listitem').allInnerTexts(), titles(start, end))

    await page.goto(server.url)
    await lists(0, 5)
    await press('Next')
    await lists(5, 10)
    data.todos[5].title = 'Changed on the server'
    await press('Refresh')
    await lists(5, 10)
    await press('Jump')
    await lists(20, 23)
    assert.deepEqual(server.lines(), [
      'GET /todos?_start=0&_limit=5',
      'GET /todos?_start=5&_limit=5',
      'GET /todos?_start=5&_limit=5',
      'GET /todos?_start=20&_limit=3',
    ])
  })
})
