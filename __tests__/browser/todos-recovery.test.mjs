// The todos example keeps a user's work, and says what is going on, when things go wrong.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createApi } from '../../examples/todos/server/api.mjs'
import { createSampleData } from '../../examples/todos/server/sample-data.mjs'
import { screenshot, setUpBrowser, sidewaysOverflow } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes, shows } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'
import { boardPage, Screen, SERVER_FAILURE } from './todos/screen.mjs'

const folder = setUpBuild('examples/todos', { mode: 'development' })
const withProfile = setUpBrowser()

/** `data` is the server's. `api.isUp = false` stops the API, and leaves the page's own files. */
function scenario(name, options, run) {
  test(name, async (t) => {
    const data = createSampleData()
    const serve = createApi({ data })
    const api = (request, response) => (api.isUp === false ? request.socket.destroy() : serve(request, response))
    const server = await startServer(t, { folder, api })
    await withProfile(options, async (page) => {
      const screen = new Screen(page, server.url)
      const toggleOffline = () => page.getByRole('switch', { name: 'Offline' }).click()
      await screen.open('board')
      await screen.lists(boardPage(data))
      const added = () => data.todos.slice(200).map(({ title }) => title)
      await run({ page, screen, server, data, api, toggleOffline, added })
    })
  })
}

scenario('a user who types in a new row keeps the text and the focus when its id is replaced', {}, async (app) => {
  const { page, screen, server, data, added } = app
  const writes = server.hold(/POST/)
  await screen.add('Water')
  await screen.button('Rename Water').click()
  await page.keyboard.type(' the')
  const field = await page.getByLabel('Title', { exact: true }).elementHandle()

  writes.open()
  await becomes(added, ['Water'])
  await screen.lists(boardPage(data))
  await page.keyboard.type(' ferns')
  const state = await field.evaluate((input) => [input.value, input === document.activeElement])
  assert.deepEqual(state, ['Water the ferns', true])
  await page.keyboard.press('Enter')
  await becomes(added, ['Water the ferns'])
  assert.deepEqual(server.lines(/PATCH/), ['PATCH /todos/201'])
})

scenario('the detail pane shows an edit that was made offline', {}, async ({ screen, data, toggleOffline }) => {
  const [todo] = boardPage(data)
  await screen.button(todo.title).click()
  await toggleOffline()
  await screen.rename(todo, 'A better title')
  await shows(screen.details, /A better title/)
})

scenario('a todo that is added while the API is stopped waits, and arrives', { allow: /ERR_/ }, async (app) => {
  const { page, screen, api, added } = app
  api.isUp = false
  await screen.add('Water the ferns')
  await shows(screen.log.first(), /POST[^]*failed/)
  await shows(page.locator('.todo').first(), /Water the ferns\s+Waiting/)
  api.isUp = true
  await becomes(added, ['Water the ferns'])
  assert.equal(await screen.alert.count(), 0)
})

scenario('a todo that is added just before a reload, with 3 s of latency, arrives once', {}, async (app) => {
  const { page, screen, data, added } = app
  await screen.choose('Latency', '3 s')
  await screen.add('Water the ferns')
  await page.reload()
  await becomes(added, ['Water the ferns'])
  await screen.lists(boardPage(data))
  await screen.atRest()
  assert.deepEqual(added(), ['Water the ferns'])
})

scenario(
  'three writes that fail are each named in view, and can be tried again',
  { allow: SERVER_FAILURE },
  async (app) => {
    const { page, screen, server, data } = app
    const [first, second] = structuredClone(boardPage(data))
    await screen.choose('Failure', 'Every write')
    const writes = server.hold(/POST/)
    await screen.add('Water the ferns')
    await screen.rename(first, 'A better title')
    await screen.button(`Delete ${second.title}`).click()
    writes.open()
    await becomes(
      async () => (await screen.alert.allInnerTexts()).map((text) => text.split(',')[0]),
      [
        'Could not add “Water the ferns”',
        `Could not rename “${first.title}” to “A better title”`,
        `Could not delete “${second.title}”`,
      ],
    )
    const isInView = (alert) => alert.getBoundingClientRect().bottom <= innerHeight
    assert.equal(await screen.alert.last().evaluate(isInView), true)
    await screenshot(page, 'todos-failures')
    await page.setViewportSize({ width: 320, height: 640 })
    assert.equal(await sidewaysOverflow(page), 0)
    await screenshot(page, 'todos-failures-phone')
    await page.setViewportSize({ width: 1200, height: 800 })

    await screen.choose('Failure', 'Never')
    for (const left of [2, 1, 0]) {
      await screen.button('Try again').first().click()
      await becomes(() => screen.alert.count(), left)
    }
    await becomes(() => data.todos.slice(198).map(({ title }) => title), ['A better title', 'Water the ferns'])
  },
)

scenario('offline, a page or a search that was never loaded says that it is waiting', {}, async (app) => {
  const { page, screen, data, toggleOffline } = app
  const matching = (text) => data.todos.filter(({ title }) => title.includes(text))
  await screen.goTo('Search')
  await page.getByRole('searchbox').fill('kite')
  await screen.lists(matching('kite'))
  await toggleOffline()
  await page.getByRole('searchbox').fill('chess')
  await shows(page.getByRole('region', { name: 'Search' }), /Waiting for a network/)
  await screen.lists([])

  await screen.goTo('Board')
  await screen.button('Next').click()
  const board = page.getByRole('region', { name: 'Board' })
  await shows(board, /Waiting for a network/)
  assert.equal(await screen.loading.count(), 0)
  await screenshot(page, 'todos-waiting')
  await toggleOffline()
  await screen.lists(boardPage(data, 2))
  assert.doesNotMatch(await board.innerText(), /Waiting for a network/)
})

for (const [view, size] of Object.entries({ Board: 8, Pages: 5 })) {
  scenario(`deleting the only todo on the last page of ${view} goes to the last page that exists`, {}, async (app) => {
    const { screen, data } = app
    data.todos.splice(size + 1)
    await screen.goTo(view)
    await screen.button('Refresh').click()
    await shows(screen.pager, /Page 1 of 2\b/)
    await screen.button('Next').click()
    const only = view === 'Board' ? data.todos[0] : data.todos.at(-1)
    await screen.lists([only])
    await screen.button(`Delete ${only.title}`).click()
    await shows(screen.pager, /Page 1 of 1\b/)
    await screen.lists(view === 'Board' ? boardPage(data) : data.todos)

    // The empty page is cached, and must not send the user back once it has a todo again.
    data.todos.push({ ...only, id: 300 })
    await screen.button('Refresh').click()
    await shows(screen.pager, /Page 1 of 2\b/)
    await screen.button('Next').click()
    await shows(screen.pager, /Page 2 of 2\b/)
  })
}

scenario('a view that throws shows its error, and a retry loads it afresh', { allow: /split/ }, async (app) => {
  const { page, screen, data } = app
  const { name } = data.users[0]
  data.users[0].name = null
  await screen.goTo('People')
  await shows(screen.alert, /split/)
  await screenshot(page, 'todos-boundary')
  data.users[0].name = name
  await screen.button('Try again').click()
  await shows(page.getByRole('list', { name: 'People' }), new RegExp(name))
})
