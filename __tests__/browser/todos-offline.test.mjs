import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createApi } from '../../examples/todos/server/api.mjs'
import { createSampleData } from '../../examples/todos/server/sample-data.mjs'
import { screenshot, setUpBrowser } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes, shows } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'
import { boardPage, Screen, SERVER_FAILURE } from './todos/screen.mjs'

const folder = setUpBuild('examples/todos', { mode: 'development' })
const withProfile = setUpBrowser()
const WRITE = /^(POST|PATCH|DELETE)/

function scenario(name, options, run) {
  test(name, async (t) => {
    const data = createSampleData()
    const server = await startServer(t, { folder, api: createApi({ data }) })
    await withProfile(options, async (page) => {
      const screen = new Screen(page, server.url)
      const toggle = () => page.getByRole('switch', { name: 'Offline' }).click()
      const outbox = page.getByRole('region', { name: 'Outbox' })
      await screen.open('board')
      await screen.lists(boardPage(data))
      await toggle()
      await run({ page, screen, server, data, toggle, outbox })
    })
  })
}

scenario('a todo that is added and renamed offline outlives a reload, and arrives once', {}, async (app) => {
  const { page, screen, server, data, toggle, outbox } = app
  const [first, ...rest] = structuredClone(boardPage(data))
  const expected = [{ title: 'Water the cactus', completed: false }, { ...first, completed: !first.completed }, ...rest]
  await screen.add('Water the ferns')
  await screen.rename({ title: 'Water the ferns' }, 'Water the cactus')
  await screen.checkbox(first).click()
  await screen.lists(expected)
  await shows(outbox, /Outbox\s+3/)

  await page.reload()
  await screen.lists(expected)
  await shows(page.locator('.todo').first(), /Water the cactus\s+Waiting/)
  assert.deepEqual([server.lines(WRITE), await screen.alert.count()], [[], 0])
  await screenshot(page, 'todos-offline')

  const states = await screen.watchList()
  await toggle()
  await shows(outbox, /Outbox\s+0/)
  await screen.lists(expected.slice(0, 8))
  assert.deepEqual(server.lines(WRITE), ['POST /todos', 'PATCH /todos/201', 'PATCH /todos/200'])
  assert.equal((await states()).length, 2, 'the list changed only by losing its ninth row')
  await screen.lists(boardPage(data))
})

scenario('a refused write offers retry and discard', { allow: SERVER_FAILURE }, async (app) => {
  const { page, screen, data, toggle, outbox } = app
  await screen.choose('Latency', 'None')
  await screen.choose('Failure', 'Every write')
  await screen.add('Worth keeping')
  await screen.add('Not worth it')
  await toggle()
  await becomes(() => screen.button('Retry').count(), 2)
  await screen.lists(boardPage(data))
  await screenshot(page, 'todos-refused')

  await screen.choose('Failure', 'Never')
  await screen.button('Discard').last().click()
  await screen.button('Retry').click()
  await shows(outbox, /Outbox\s+0/)
  assert.deepEqual(
    data.todos.slice(200).map(({ title }) => title),
    ['Worth keeping'],
  )
})
