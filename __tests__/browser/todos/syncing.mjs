import assert from 'node:assert/strict'
import { becomes, shows } from '../support/eventually.mjs'
import { boardPage, Screen } from './screen.mjs'

const OFFLINE = /ERR_INTERNET_DISCONNECTED/

export function syncingTests(scenario) {
  scenario('a reload paints from storage, linked, and then catches up', async ({ screen, server, page, data }) => {
    const stored = structuredClone(boardPage(data))
    await screen.open('board')
    await screen.lists(stored)

    data.todos.at(-1).title = 'Changed on the server'
    const reads = server.hold(/GET/)
    await page.reload()
    await screen.lists(stored)
    await shows(screen.pager, /Page 1 of 25/)
    await screen.button(stored[0].title).click()
    await shows(screen.details, /No\. 200 · \w+ \w+ · \w+@example\.com/)

    reads.open()
    await screen.letDataGoStale()
    await page.reload()
    await screen.lists(boardPage(data))
  })

  scenario(
    'a change that the server has not confirmed is stored in the outbox, and not with the data',
    async ({ screen, server, page, data }) => {
      const todos = boardPage(data)
      await screen.open('board')
      await screen.lists(todos)
      server.hold(/./)
      await screen.add('Never confirmed')
      await screen.checkbox(todos[0]).click()
      const changed = [
        { title: 'Never confirmed', completed: false },
        { ...todos[0], completed: true },
        ...todos.slice(1),
      ]
      await screen.lists(changed)

      await page.reload()
      await screen.lists(changed)
      assert.doesNotMatch(await page.evaluate(() => localStorage.getItem('fetchwell-todos')), /Never confirmed/)
    },
  )

  scenario(
    'with corrupt storage the app runs from the network, after one warning',
    { allow: /persist could not use/ },
    async ({ screen, page, data }) => {
      const warnings = []
      page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()))
      await page.addInitScript(() => localStorage.setItem('fetchwell-todos', '{"cut off'))
      await screen.open('board')
      await screen.lists(boardPage(data))
      assert.equal(warnings.length, 1, warnings.join('\n'))
    },
  )

  scenario('a change in one tab reaches the other, without an echo', async ({ screen, server, page, data }) => {
    const other = new Screen(await page.context().newPage(), server.url)
    for (const tab of [screen, other]) {
      await tab.open('board')
      await tab.lists(boardPage(data))
      await tab.atRest()
    }
    const readsBefore = server.lines(/GET/).length

    for (const [from, to, title] of [
      [screen, other, 'From the first tab'],
      [other, screen, 'From the second tab'],
    ]) {
      await from.rename(data.todos.at(-1), title)
      await to.checkbox({ title }).waitFor()
      await from.atRest()
      await to.atRest()
    }
    assert.equal(server.lines(/GET/).length - readsBefore, 4, 'each tab reloaded once for each change')
  })

  scenario(
    'with the browser offline and the switch left alone, a change waits in the outbox; online, it catches up',
    { allow: OFFLINE },
    async ({ screen, server, page, data }) => {
      const todos = structuredClone(boardPage(data))
      await screen.open('board')
      await screen.lists(todos)

      await page.context().setOffline(true)
      await screen.add('Water the ferns')
      await shows(screen.log.first(), /POST[^]*failed/)
      await shows(page.locator('.todo').first(), /Water the ferns\s+Waiting/)
      assert.equal(await screen.alert.count(), 0)

      data.todos.at(-1).title = 'Changed while you were away'
      await page.context().setOffline(false)
      await becomes(() => data.todos.at(-1).title, 'Water the ferns')
      await screen.lists(boardPage(data))
      assert.deepEqual(server.lines(/POST/), ['POST /todos'])
    },
  )

  scenario(
    'a view first opened offline loads by itself on reconnecting',
    { allow: OFFLINE },
    async ({ screen, server, page }) => {
      await screen.open('search')
      await page.context().setOffline(true)
      await screen.goTo('People')
      await shows(page.getByRole('region', { name: 'People' }), /Waiting for a network/)

      await page.context().setOffline(false)
      await shows(page.getByRole('list', { name: 'People' }), /Alex Sample/)
      assert.deepEqual(server.lines(), ['GET /users'])
    },
  )
}
