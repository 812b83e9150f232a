import assert from 'node:assert/strict'
import { sidewaysOverflow } from '../support/browser.mjs'
import { becomes, shows } from '../support/eventually.mjs'
import { boardPage } from './screen.mjs'

const hasFocus = (locator) => locator.evaluate((element) => element === document.activeElement)

async function tabTo(locator, key = 'Tab') {
  for (let presses = 0; presses < 60; presses++) {
    if (await hasFocus(locator)) return
    await locator.page().keyboard.press(key)
  }
  assert.fail(`${key} never reaches ${locator}`)
}

export function accessTests(scenario) {
  scenario('everything on the board can be done by keyboard', async ({ screen, page, data }) => {
    const { keyboard } = page
    const newest = () => data.todos.at(-1)
    await screen.open('board')
    await screen.lists(boardPage(data))

    await tabTo(page.getByLabel('New todo'))
    await keyboard.type('Typed\n')
    await becomes(() => newest().title, 'Typed')
    await screen.lists(boardPage(data))

    await tabTo(screen.checkbox(newest()))
    await keyboard.press('Space')
    await becomes(() => newest().completed, true)

    await tabTo(screen.button('Typed'))
    await keyboard.press('Enter')
    await shows(screen.details, /Typed\s+Done/)

    await tabTo(screen.button('Rename Typed'))
    await keyboard.type('\n by mistake')
    await keyboard.press('Escape')
    assert.ok(await hasFocus(screen.button('Rename Typed')))
    await keyboard.type('\n again\n')
    await becomes(() => newest().title, 'Typed again')
    assert.ok(await hasFocus(screen.button('Rename Typed again')))

    await tabTo(screen.button('Delete Typed again'))
    await keyboard.press('Enter')
    await becomes(() => data.todos.length, 200)
    assert.ok(await hasFocus(page.getByRole('list', { name: 'Todos' })))
    await screen.lists(boardPage(data))

    await tabTo(screen.button('Next'))
    for (const number of [2, 3]) {
      await keyboard.press('Enter')
      await screen.lists(boardPage(data, number))
    }

    await tabTo(page.getByLabel('Latency'))
    await keyboard.press('ArrowUp')
    assert.equal(await page.getByLabel('Latency').inputValue(), '0')

    await tabTo(page.getByRole('link', { name: 'People' }), 'Shift+Tab')
    await keyboard.press('Enter')
    await shows(page.getByRole('list', { name: 'People' }), /Alex Sample/)
  })

  const phone = { viewport: { width: 320, height: 640 }, hasTouch: true }

  scenario('every view fits a narrow phone and answers to touch', phone, async ({ screen, page, data }) => {
    await screen.open('board')
    await screen.checkbox(data.todos.at(-1)).tap()
    await becomes(() => data.todos.at(-1).completed, true)

    for (const view of ['Pages', 'Search', 'Feed', 'People', 'Report', 'Board']) {
      await page.getByRole('link', { name: view }).tap()
      if (view === 'Search') await page.getByRole('searchbox').fill('kite')
      await page.getByRole('region', { name: view }).getByRole('listitem').first().waitFor()
      assert.equal(await sidewaysOverflow(page), 0, `${view} does not scroll sideways`)
    }
  })
}
