// The page has a Content-Security-Policy that allows nothing inline, and any violation fails a test.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { browserName, screenshot, setUpBrowser, sidewaysOverflow } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes, eventually, shows } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const folder = setUpBuild('__tests__/browser/devtools', { mode: 'development' })
const withProfile = setUpBrowser()

// Firefox's driver adds a style element for a screenshot, which the page's policy refuses.
const picture = (target, name) => browserName === 'chromium' && screenshot(target, name)

const button = (page, name) => page.getByRole('button', { name })
const tab = (page, name) => page.getByRole('tab', { name })
const option = (page, name) => page.getByRole('option', { name })
const rows = (page) => page.getByRole('listbox').getByRole('option')
const panel = (page) => page.getByRole('region', { name: 'fetchwell devtools' })
const details = (page) => page.getByRole('group', { name: 'Details' })
const style = (locator, name) => locator.evaluate((element, name) => getComputedStyle(element)[name], name)

const focused = (page) =>
  page.evaluate(() => {
    const element = document.activeElement.shadowRoot?.activeElement
    return element && (element.getAttribute('aria-label') ?? element.firstChild.textContent)
  })

async function tabTo(page, name) {
  for (let presses = 0; presses < 40 && (await focused(page)) !== name; presses++) await page.keyboard.press('Tab')
  assert.equal(await focused(page), name)
}

async function assertAccessible(page) {
  const violations = await page.evaluate(async () => {
    const { violations } = await window.axe.run('fetchwell-devtools', { preload: false, resultTypes: ['violations'] })
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))
  })
  assert.deepEqual(violations, [])
}

/** Firefox's driver cannot set the scheme, but a frame prefers that of its element. */
async function inScheme(page, colorScheme) {
  if (browserName === 'chromium') return page.emulateMedia({ colorScheme }).then(() => page)
  if (colorScheme === 'light') return page
  await page.evaluate(async () => {
    const frame = Object.assign(document.createElement('iframe'), { src: '/', width: 1180, height: 980 })
    frame.style.colorScheme = 'dark'
    document.body.replaceChildren(frame)
    await new Promise((resolve) => (frame.onload = resolve))
  })
  return page.frames()[1]
}

async function visitEveryView(page, check) {
  await option(page, /page=1/).click()
  await check()
  await option(page, /teams/).click()
  await button(page, 'Edit').click()
  await check()
  for (const [name, row] of Object.entries({ Timeline: /invalidated by/, Patches: /todos/, Entities: /^users/ })) {
    await tab(page, name).click()
    await option(page, row).click()
    await check()
  }
}

test('the devtools panel', async (t) => {
  const server = await startServer(t, { folder })
  await withProfile({}, async (page) => {
    const scenario = (title, work, { opens = true } = {}) =>
      t.test(title, async () => {
        await page.setViewportSize({ width: 1200, height: 800 })
        await page.goto(server.url)
        await page.evaluate(() => window.ready)
        if (opens) await button(page, 'Open fetchwell devtools').click()
        await work()
      })

    await scenario(
      'works by keyboard alone, and its keys stay out of the page',
      async () => {
        const { keyboard } = page
        await page.evaluate(() => document.addEventListener('keydown', ({ key }) => (window.lastKey = key)))
        await button(page, 'Own button').focus()
        await keyboard.press('Tab')
        await keyboard.press('Enter')
        assert.equal(await focused(page), 'Entries')
        await keyboard.press('ArrowRight')
        await shows(page.getByRole('tabpanel'), /invalidated by POST \/tags/)
        await keyboard.press('Home')

        await tabTo(page, 'Search')
        await keyboard.type('tags')
        await keyboard.press('Enter')
        await becomes(() => rows(page).count(), 1)
        await tabTo(page, 'Entries')
        await keyboard.press('ArrowDown')
        await tabTo(page, 'Edit')
        await keyboard.press('Enter')
        await keyboard.press('ControlOrMeta+a')
        await keyboard.type('["typed"]')
        await keyboard.press('ControlOrMeta+Enter')
        assert.deepEqual(await page.evaluate(() => window.client.getData('/tags')), ['typed'])
        await tabTo(page, 'Hold error')
        await keyboard.press('Space')
        await shows(page.locator('main'), /tags: HttpError/)

        await tabTo(page, 'Resize')
        const { height } = await panel(page).boundingBox()
        await keyboard.press('ArrowUp')
        assert.equal((await panel(page).boundingBox()).height, height + 40)
        await keyboard.press('Escape')
        assert.equal(await focused(page), 'Open fetchwell devtools: 1 held')
        assert.equal(await page.evaluate(() => window.lastKey), 'Tab')
        await assertAccessible(page)
      },
      { opens: false },
    )

    for (const [colorScheme, background] of Object.entries({ dark: 'rgb(21, 24, 31)', light: 'rgb(255, 255, 255)' })) {
      await scenario(
        `follows the ${colorScheme} scheme, and passes axe in every view`,
        async () => {
          await page.setViewportSize({ width: 1200, height: 1000 })
          const app = await inScheme(page, colorScheme)
          await app.evaluate(() => window.ready)
          await button(app, 'Open fetchwell devtools').click()
          assert.equal(await style(panel(app), 'backgroundColor'), background)
          await option(app, /page=1/).click()
          await picture(panel(app), `devtools-${colorScheme}`)
          await button(app, 'Offline').click()
          await visitEveryView(app, () => assertAccessible(app))
        },
        { opens: false },
      )
    }

    await scenario('is dragged to a height, and takes no style from the page nor gives it any', async () => {
      const handle = await page.getByRole('separator').boundingBox()
      await page.mouse.move(100, handle.y + handle.height / 2)
      await page.mouse.down()
      await page.mouse.move(100, 200, { steps: 3 })
      await page.mouse.up()
      assert.equal((await panel(page).boundingBox()).height, 600)

      const looks = async () => [
        await button(page, 'Offline').boundingBox(),
        await style(tab(page, 'Entries'), 'color'),
      ]
      const before = await looks()
      assert.equal(await style(button(page, 'Own button'), 'borderTopLeftRadius'), '0px')
      await page.evaluate(() => document.documentElement.classList.add('harsh'))
      assert.equal(await style(page.locator('h1'), 'letterSpacing'), '9px')
      assert.deepEqual(await looks(), before)
    })

    await scenario('fits a phone', async () => {
      await page.setViewportSize({ width: 340, height: 700 })
      await option(page, /page=1/).click()
      await picture(page, 'devtools-phone')
      await visitEveryView(page, async () => {
        const overflows = await panel(page).evaluate((element) =>
          [element, ...element.querySelectorAll('[aria-label=Details], [role=option]')]
            .filter(({ scrollWidth, clientWidth }) => scrollWidth > clientWidth)
            .map(({ textContent }) => textContent),
        )
        assert.deepEqual([overflows, await sidewaysOverflow(page)], [[], 0])
      })
      await assertAccessible(page)
    })

    await scenario('draws only the rows in view of 10,000 entries, and keeps its place during writes', async () => {
      await page.evaluate(() => {
        for (let id = 0; id < 10_000; id++) window.client.setData(`/items/${id}`, id)
      })
      await becomes(() => rows(page).first().getAttribute('aria-setsize'), '10006')
      const list = page.getByRole('listbox')
      await list.evaluate((element) => (element.scrollTop = 28 * 5000))
      await option(page, '/items/5003').click()
      const place = await list.evaluate((element) => element.scrollTop)
      await page.evaluate(() => window.client.setData('/items/5003', 'written'))
      await shows(details(page), /"written"/)
      assert.equal(await list.evaluate((element) => element.scrollTop), place)
      assert.ok((await rows(page).count()) < 40)
      await page.getByRole('searchbox', { name: 'Search' }).fill('9999')
      await option(page, '/items/9999').click()
    })

    await scenario('shows odd and huge data as a little text', async () => {
      await page.evaluate(() => {
        const cycle = { name: 'loop' }
        cycle.self = cycle
        let deep = {}
        for (let level = 0; level < 100_000; level++) deep = { deep }
        const many = (length, make) => Array.from({ length }, (_, index) => make(index))
        window.client.setData('/odd', {
          markup: '<img src=x onerror="alert(1)">',
          big: 2n ** 64n,
          file: new File(['abc'], 'a.txt'),
          bytes: new Uint8Array(10_000_000),
          map: new Map([[{ id: 1 }, new Set([Symbol('s')])]]),
          cycle,
          deep,
          text: 'x'.repeat(10_000_000),
          list: many(200_000, (id) => ({ id })),
          wide: Object.fromEntries(many(100_000, (id) => [`k${id}`, id])),
          get trap() {
            throw new Error('not today')
          },
        })
      })
      await option(page, '/odd').click()
      const names = [/^bytes/, /^map/, /^cycle/, /^deep/, /^trap/, /^wide/, /^text/, /^list/]
      for (const name of [...names, '[190000 … 199999]', '[199900 … 199999]'])
        await button(details(page), name).first().click()
      await button(page, 'Edit').click()
      await eventually(async () => {
        const text = await details(page).textContent()
        for (const part of [
          '<img src=x',
          '18446744073709551616n',
          'File(a.txt, 3 bytes)',
          'self: (circular)',
          'not today',
          '{ id: 199999 }',
          'too large',
        ])
          assert.ok(text.includes(part), part)
        assert.ok(text.length < 20_000)
      })
      assert.equal(await page.locator('img').count(), 0)
    })
  })
})
