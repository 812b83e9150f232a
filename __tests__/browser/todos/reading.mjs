import assert from 'node:assert/strict'
import { becomes, shows } from '../support/eventually.mjs'
import { boardPage, SERVER_FAILURE } from './screen.mjs'

const boardRequest = (start) => `GET /todos?_sort=id&_order=desc&_expand=user&_start=${start}&_limit=8`
const pageRequest = (start, limit) => `GET /todos?_start=${start}&_limit=${limit}`

export function readingTests(scenario) {
  scenario(
    'a plain load shows a placeholder, then the data, for one request',
    async ({ screen, server, page, data }) => {
      const gate = server.hold(/users/)
      await screen.open('people')
      await screen.loading.waitFor()
      await gate.next()
      await shows(screen.log, /GET\s+\/api\/users\s+pending/)
      gate.open()

      const names = page.getByRole('list', { name: 'People' }).locator('.title')
      await becomes(
        () => names.allInnerTexts(),
        data.users.map((user) => user.name),
      )
      await shows(screen.log, /GET\s+\/api\/users\s+200\s+\d+ ms/)
      assert.deepEqual(server.lines(), ['GET /users'])
    },
  )

  scenario('refetch({ query }) turns the page, and Refresh reloads that page', async ({ screen, server, data }) => {
    await screen.open('pages')
    await screen.lists(data.todos.slice(0, 5))
    await screen.button('Next').click()
    await screen.lists(data.todos.slice(5, 10))
    await shows(screen.pager, /Page 2 of 40/)

    data.todos[5].title = 'Changed on the server'
    await screen.button('Refresh').click()
    await screen.lists(data.todos.slice(5, 10))
    assert.deepEqual(server.lines(), [pageRequest(0, 5), pageRequest(5, 5), pageRequest(5, 5)])
  })

  scenario(
    'a store changed in another component turns the page, with one request',
    async ({ screen, server, data }) => {
      await screen.open('board')
      await screen.lists(boardPage(data))
      await screen.button('Next').click()
      await screen.lists(boardPage(data, 2))
      await shows(screen.pager, /Page 2 of 25/)
      assert.deepEqual(server.lines(), [boardRequest(0), boardRequest(8)])
    },
  )

  scenario('a page seen before shows at once while it reloads', async ({ screen, server, data }) => {
    await screen.open('board')
    await screen.lists(boardPage(data))
    await screen.button('Next').click()
    await screen.lists(boardPage(data, 2))

    const gate = server.hold(/GET/)
    await screen.button('Previous').click()
    await gate.next()
    await screen.lists(boardPage(data))
    gate.open()
    await screen.atRest()
    assert.deepEqual(server.lines(), [boardRequest(0), boardRequest(8), boardRequest(0)])
  })

  scenario('turning back before a page answers cancels its request', async ({ screen, server, data }) => {
    await screen.open('board')
    await screen.lists(boardPage(data))
    const gate = server.hold(/_start=8/)
    await screen.button('Next').click()
    const second = await gate.next()
    await screen.button('Previous').click()

    await becomes(() => second.socket.destroyed, true)
    await screen.atRest()
    await screen.lists(boardPage(data))
  })

  scenario('Refresh reaches the board from elsewhere in the tree', async ({ screen, server, data }) => {
    await screen.open('board')
    await screen.lists(boardPage(data))
    data.todos.at(-1).title = 'Changed on the server'
    await screen.button('Refresh').click()
    await screen.lists(boardPage(data))
    assert.deepEqual(server.lines(), [boardRequest(0), boardRequest(0)])
  })

  scenario('leaving a slow view closes its socket, and coming back asks again', async ({ screen, server, page }) => {
    const gate = server.hold(/report/)
    await screen.open('report')
    const first = await gate.next()
    assert.equal(first.socket.destroyed, false)

    await screen.goTo('Search')
    await becomes(() => first.socket.destroyed, true)
    assert.equal(first.response.headersSent, false)
    await shows(screen.log, /\/api\/report\s+cancelled/)
    assert.equal(await screen.alert.count(), 0)

    await screen.goTo('Report')
    const second = await gate.next()
    second.pass()
    await shows(page.getByRole('list', { name: 'Progress' }), /Alex Sample\s+\d+ of \d+/)
    assert.deepEqual(server.lines(), ['GET /report', 'GET /report'])
  })

  scenario('the latency control slows the server down', async ({ screen, server }) => {
    await screen.open('search')
    await screen.choose('Latency', '1 s')
    await screen.goTo('People')
    await shows(screen.log, /200\s+(99\d|\d{4,}) ms/)
    assert.equal(server.requests[0].headers['x-latency'], '1000')
  })

  scenario(
    'a failing read is tried three times, keeps its data and can be retried',
    { allow: SERVER_FAILURE },
    async ({ screen, server, data }) => {
      await screen.open('board')
      await screen.lists(boardPage(data))
      await screen.choose('Failure', 'Every request')
      await screen.button('Refresh').click()
      await shows(screen.alert, /GET .*\/todos.*503/)
      await screen.lists(boardPage(data))
      assert.equal(server.lines().length, 1 + 3)

      await screen.choose('Failure', 'Never')
      await screen.button('Try again').click()
      await screen.atRest()
      assert.equal(await screen.alert.count(), 0)
      assert.equal(server.lines().length, 1 + 3 + 1)
    },
  )

  scenario(
    'search asks once typing pauses, and keeps the old results meanwhile',
    async ({ screen, server, page, data }) => {
      const matching = (text) => data.todos.filter((todo) => todo.title.includes(text))
      const box = page.getByRole('searchbox')
      // The page's clock moves only when told to, so a slow machine cannot turn a keystroke into a pause.
      await page.clock.install()
      await screen.open('search')
      await page.clock.pauseAt(Date.now() + 3_600_000)
      async function type(text) {
        for (const key of text) {
          await box.press(key)
          await page.clock.runFor(100)
        }
        await page.clock.runFor(300)
      }

      await type('kite')
      await screen.lists(matching('kite'))
      assert.deepEqual(server.lines(), ['GET /todos?q=kite&_limit=20'])

      const gate = server.hold(/q=/)
      await box.selectText()
      await type('chess')
      await gate.next()
      await screen.lists(matching('kite'))
      gate.open()
      await screen.lists(matching('chess'))

      await box.clear()
      await screen.lists([])
      assert.deepEqual(server.lines(), ['GET /todos?q=kite&_limit=20', 'GET /todos?q=chess&_limit=20'])
    },
  )

  scenario('scrolling loads each page once, in order, to the end', async ({ screen, server, page, data }) => {
    const starts = [0, 25, 50, 75, 100, 125, 150, 175]
    await screen.open('feed')
    for (const start of starts) {
      await screen.lists(data.todos.slice(0, start + 25))
      await page.evaluate(() => scrollTo(0, document.body.scrollHeight))
    }
    await page.getByText('That is all of them.').waitFor()
    assert.deepEqual(
      server.lines(),
      starts.map((start) => pageRequest(start, 25)),
    )
  })
}
