import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createApi } from '../../examples/todos/server/api.mjs'
import { createSampleData } from '../../examples/todos/server/sample-data.mjs'
import { blogOpener, link, rest, SHELF, toast } from './blog/screen.mjs'
import { screenshot, setUpBrowser } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes, shows } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'
import { boardPage, Screen } from './todos/screen.mjs'

const todos = setUpBuild('examples/todos', { mode: 'development' })
const withProfile = setUpBrowser()
const withBlog = blogOpener(setUpBuild('examples/blog', { mode: 'development' }), withProfile)

/** The app's controls that lie under the closed button even at the end of the page, and so can never be clear of it. */
function coveredBy(launcher) {
  return launcher.evaluate((element) => {
    scrollTo({ top: document.documentElement.scrollHeight, behavior: 'instant' })
    const own = element.getBoundingClientRect()
    const isUnder = ({ left, right, top, bottom }) =>
      left < own.right && right > own.left && top < own.bottom && bottom > own.top
    const controls = [...document.querySelectorAll('a, button, input, select, textarea')]
    return controls.filter((control) => isUnder(control.getBoundingClientRect())).map(({ outerHTML }) => outerHTML)
  })
}

async function openPanel(page) {
  const launcher = page.getByRole('button', { name: 'Open fetchwell devtools' })
  for (const width of [320, 1200]) {
    await page.setViewportSize({ width, height: 800 })
    assert.deepEqual(await coveredBy(launcher), [])
  }
  await launcher.click()
  return page.getByRole('region', { name: 'fetchwell devtools' })
}

test("in the blog, the panel says why an article was loaded, and its Offline reaches the app's onError", (t) =>
  withBlog(t, {}, async ({ page }) => {
    await link(page, SHELF.title).click()
    await page.getByRole('heading', { level: 1, name: SHELF.title }).waitFor()
    await rest(page)
    const panel = await openPanel(page)
    await panel.getByRole('option', { name: new RegExp(`${SHELF.path} `) }).click()
    await shows(panel, /The answer to a request \(client\.fetch\)/)
    await screenshot(page, 'devtools-blog')
    await panel.getByRole('button', { name: 'Offline' }).click()
    await panel.getByRole('button', { name: 'Refetch' }).click()
    await shows(panel, /NetworkError/)
    assert.notEqual(await toast(page).textContent(), '')
  }))

test('in the todos, a change made offline shows as a patch and in the outbox, where it can be discarded', async (t) => {
  const data = createSampleData()
  const server = await startServer(t, { folder: todos, api: createApi({ data, reportTime: 0 }) })
  await withProfile({}, async (page) => {
    const screen = new Screen(page, server.url)
    const [first] = boardPage(data)
    const { completed } = first
    await screen.open('board')
    await screen.lists(boardPage(data))
    await page.getByRole('switch', { name: 'Offline' }).click()
    await screen.checkbox(first).click()

    const panel = await openPanel(page)
    await panel.getByRole('tab', { name: 'Patches' }).click()
    await shows(panel, new RegExp(`PATCH /todos/${first.id}[^]*completed ${completed} → ${!completed}`))
    await panel.getByRole('tab', { name: 'Outbox' }).click()
    await shows(panel, /NetworkError/)
    await screenshot(page, 'devtools-todos')
    assert.deepEqual(server.lines(/^PATCH/), [])

    await panel.getByRole('button', { name: 'Discard' }).click()
    await panel.getByRole('button', { name: 'Yes, discard' }).click()
    await becomes(() => screen.checkbox(first).isChecked(), completed)
    await shows(panel, /Nothing is waiting/)
  })
})
