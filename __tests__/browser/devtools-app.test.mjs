import assert from 'node:assert/strict'
import { test } from 'node:test'
import { screenshot, setUpBrowser } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes, shows } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const folder = setUpBuild('__tests__/browser/devtools-app', { mode: 'development' })
const withProfile = setUpBrowser()

test('the devtools do an app no harm', async (t) => {
  const server = await startServer(t, { folder })
  await withProfile({}, async (page) => {
    const button = (name) => page.getByRole('button', { name, exact: true })
    const panel = page.getByRole('region', { name: 'fetchwell devtools' })
    const scenario = (title, work, size = { width: 1280, height: 800 }) =>
      t.test(title, async () => {
        await page.setViewportSize(size)
        await page.goto(server.url)
        await shows(page.locator('main'), /Todo 79/)
        await work()
      })

    await scenario('an edit that crashes the app is gone after a reload', async () => {
      await page.getByRole('option', { name: /todos/ }).click()
      await button('Edit').click()
      await page.getByLabel('data as JSON').fill('[{ "id": 0, "title": null }]')
      await button('Save').click()
      await shows(page.locator('main'), /Crashed/)
      await screenshot(page, 'devtools-edited')
      await page.evaluate(() => window.client.setData('/later', 1))
      await becomes(() => page.evaluate(() => JSON.stringify(localStorage).includes('/later')), true)
      await page.reload()
      await shows(page.locator('main'), /Todo 79/)
    })

    for (const layout of ['plain', 'full', 'row', 'shell']) {
      await scenario(`the end of a ${layout} page can be scrolled into view`, async () => {
        await page.evaluate((name) => (document.documentElement.className = name), layout)
        /** Scrolls to the end, and gives the room between the last line and `top`. */
        const gapTo = (top) =>
          page.evaluate((top) => {
            const main = document.querySelector('main')
            main.scrollTop = 1e6
            scrollTo(0, 1e6)
            return (top ?? innerHeight) - main.lastElementChild.getBoundingClientRect().bottom
          }, top)
        const isNear = (gap) => gap >= -1 && gap < 40
        const { y } = await panel.boundingBox()
        await becomes(async () => isNear(await gapTo(y)), true)
        await button('Close fetchwell devtools').click()
        assert.ok(isNear(await gapTo(null)), 'no room is left behind')
      })
    }

    await scenario('each queued write shows its input, and double clicks discard one', async () => {
      const titles = ['Milk', 'Eggs', 'Rice', 'Tea']
      const queued = () => page.evaluate(() => window.queue.getState().items.map(({ input }) => input.body.title))
      await button('Offline').click()
      await page.evaluate((titles) => titles.forEach(window.add), titles)
      await page.getByRole('tab', { name: 'Outbox' }).click()
      await shows(page.getByRole('listbox'), /Milk[^]*Eggs[^]*Rice[^]*Tea/)
      await page.getByRole('option', { name: /Eggs/ }).click()
      await button('Discard').dblclick()
      await screenshot(page, 'devtools-discard')
      assert.deepEqual(await queued(), titles)
      await button('Yes, discard').dblclick()
      await becomes(queued, ['Milk', 'Rice', 'Tea'])
    })

    await scenario(
      'all five tabs fit 320 pixels',
      async () => {
        await page.getByRole('tab', { name: 'Outbox' }).click()
        await screenshot(page, 'devtools-narrow-outbox')
        await page.getByRole('tab', { name: 'Entries' }).click()
        await page.getByLabel('Find in data').fill('todo 7')
        await page.getByRole('option', { name: /todos/ }).click()
        await screenshot(page, 'devtools-narrow')
        const fits = await page
          .getByRole('tablist')
          .evaluate((list) =>
            [...list.children].map(
              (tab) => tab.getBoundingClientRect().right <= list.getBoundingClientRect().right + 0.5,
            ),
          )
        assert.deepEqual(fits, Array(5).fill(true))
      },
      { width: 320, height: 640 },
    )
  })
})
