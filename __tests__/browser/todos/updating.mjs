import assert from 'node:assert/strict'
import { becomes, shows } from '../support/eventually.mjs'
import { boardPage, SERVER_FAILURE } from './screen.mjs'

const WRITE = /^(POST|PATCH|DELETE)/
const toggled = (todo) => ({ ...todo, completed: !todo.completed })

/** Each change: how to make it to the board's first todo, what is sent, and what the list then holds. */
const changes = {
  add: {
    make: (screen) => screen.add('Water the ferns'),
    line: 'POST /todos',
    apply: (todos) => [{ title: 'Water the ferns', completed: false }, ...todos],
  },
  toggle: {
    make: (screen, todo) => screen.checkbox(todo).click(),
    line: 'PATCH /todos/200',
    apply: ([first, ...rest]) => [toggled(first), ...rest],
  },
  rename: {
    make: (screen, todo) => screen.rename(todo, 'A better title'),
    line: 'PATCH /todos/200',
    apply: ([first, ...rest]) => [{ ...first, title: 'A better title' }, ...rest],
  },
  delete: {
    make: (screen, todo) => screen.button(`Delete ${todo.title}`).click(),
    line: 'DELETE /todos/200',
    apply: (todos) => todos.slice(1),
  },
}

async function openBoard(screen, data) {
  const todos = structuredClone(boardPage(data))
  await screen.open('board')
  await screen.lists(todos)
  return todos
}

export function updatingTests(scenario) {
  for (const [name, { make, line, apply }] of Object.entries(changes)) {
    scenario(`${name} shows before the server answers, and never flickers back`, async ({ screen, server, data }) => {
      const todos = await openBoard(screen, data)
      const states = await screen.watchList()
      const writes = server.hold(WRITE)
      const reads = server.hold(/GET/)
      await make(screen, todos[0])
      await writes.next()
      await screen.lists(apply(todos))

      writes.open()
      await reads.next()
      await screen.lists(apply(todos))
      assert.equal((await states()).length, 2, 'the list changed once')

      reads.open()
      await screen.atRest()
      await screen.lists(boardPage(data))
      await screen.lists([...apply(todos), boardPage(data).at(-1)].slice(0, 8))
      assert.deepEqual(server.lines(WRITE), [line])
      assert.equal(server.lines(/GET/).length, 2)
    })

    scenario(
      `${name} is rolled back with a message when the server fails`,
      { allow: SERVER_FAILURE },
      async ({ screen, server, data }) => {
        const todos = await openBoard(screen, data)
        await screen.choose('Failure', 'Every write')
        const writes = server.hold(WRITE)
        // Held to the end, so that only the rollback can put the list right.
        server.hold(/GET/)
        await make(screen, todos[0])
        await screen.lists(apply(todos))

        writes.open()
        await shows(screen.alert, /Could not .*rolled back[^]*503/)
        await screen.lists(todos)
        await screen.button('Dismiss').click()
        await becomes(() => screen.alert.count(), 0)
        assert.deepEqual(server.lines(WRITE), [line])
      },
    )
  }

  scenario('a new todo shows exactly once when a refresh overlaps its request', async ({ screen, server, data }) => {
    const todos = await openBoard(screen, data)
    const writes = server.hold(WRITE)
    await screen.add('Water the ferns')
    await screen.lists(changes.add.apply(todos))
    const states = await screen.watchList()

    await screen.button('Refresh').click()
    await shows(screen.log.first(), /GET[^]*\s200\s/)
    writes.open()
    await becomes(() => data.todos.length, 201)
    await screen.lists(boardPage(data))
    await screen.atRest()
    for (const state of await states()) assert.equal(state.match(/Water the ferns/g)?.length, 1, state)
  })

  scenario('a new todo can be changed as soon as the server has numbered it', async ({ screen, server, data }) => {
    await openBoard(screen, data)
    const reads = server.hold(/GET/)
    await screen.add('Water the ferns')
    await screen.checkbox({ title: 'Water the ferns' }).click()
    await becomes(() => data.todos.at(-1).completed, true)
    await becomes(async () => (await screen.todos())[0], { title: 'Water the ferns', completed: true })
    reads.open()
    await screen.lists(boardPage(data))
    assert.deepEqual(server.lines(WRITE), ['POST /todos', 'PATCH /todos/201'])
  })

  scenario('the detail pane follows the list with no request of its own', async ({ screen, server, data }) => {
    const [todo] = await openBoard(screen, data)
    const owner = data.users.find((user) => user.id === todo.userId)
    await screen.button(todo.title).click()
    await shows(screen.details, new RegExp(`${todo.title}\\s+Open[^]*${owner.email}`))
    assert.equal(server.lines().length, 1)

    const writes = server.hold(WRITE)
    await screen.checkbox(todo).click()
    await screen.rename(todo, 'A better title')
    await shows(screen.details, /A better title\s+Done/)
    writes.open()
    await becomes(() => data.todos.at(-1).title, 'A better title')
    await screen.atRest()

    data.todos.at(-1).title = 'Changed on the server'
    await screen.button('Refresh').click()
    await shows(screen.details, new RegExp(`Changed on the server\\s+Done[^]*${owner.email}`))
    await screen.button('Delete Changed on the server').click()
    await shows(screen.details, /gone/)
    assert.deepEqual(server.lines(/^GET (?!\/todos\?)/), [])
  })

  scenario(
    'a failure takes back its own change and no other',
    { allow: SERVER_FAILURE },
    async ({ screen, server, data }) => {
      const [first, second, ...rest] = await openBoard(screen, data)
      const writes = server.hold(WRITE)
      server.hold(/GET/)
      await screen.checkbox(first).click()
      const firstWrite = await writes.next()
      await screen.checkbox(second).click()
      await screen.lists([toggled(first), toggled(second), ...rest])

      firstWrite.fail()
      await screen.lists([first, toggled(second), ...rest])
    },
  )

  scenario(
    'ten quick toggles against a slow server that fails some end equal to the server',
    { allow: SERVER_FAILURE },
    async ({ screen, server, data }) => {
      const todos = await openBoard(screen, data)
      await screen.choose('Latency', '1 s')
      await screen.choose('Failure', 'Every third write')
      const writes = server.hold(WRITE)
      for (const row of [0, 1, 2, 0, 3, 4, 1, 0, 5, 6]) await screen.checkbox(todos[row]).click()
      await screen.lists(todos.map((todo, row) => (row === 1 || row === 7 ? todo : toggled(todo))))

      // Held at the end, so that the patches and rollbacks alone have to add up to what the server holds.
      const reads = server.hold(/GET/)
      writes.open()
      const statuses = () =>
        server.requests
          .filter(({ line, response }) => WRITE.test(line) && response.writableEnded)
          .map(({ response }) => response.statusCode)
          .sort()
      await becomes(statuses, [...Array(7).fill(200), ...Array(3).fill(503)])
      assert.notDeepEqual(boardPage(data), todos)
      await screen.lists(boardPage(data))

      reads.open()
      await screen.atRest()
      await screen.lists(boardPage(data))
      assert.equal(server.lines(WRITE).length, 10)
    },
  )

  scenario('a change made in one view is in another before the server answers', async ({ screen, server, data }) => {
    const todos = structuredClone(data.todos.slice(0, 25))
    await screen.open('feed')
    await screen.lists(todos)
    await screen.goTo('Pages')
    await screen.lists(todos.slice(0, 5))

    server.hold(/./)
    await screen.checkbox(todos[0]).click()
    await screen.button(`Delete ${todos[1].title}`).click()
    await screen.goTo('Feed')
    await screen.lists([toggled(todos[0]), ...todos.slice(2)])
  })

  scenario(
    'scrolling on while a delete is pending doubles no row',
    { allow: SERVER_FAILURE },
    async ({ screen, server, page, data }) => {
      await screen.open('feed')
      await screen.lists(data.todos.slice(0, 25))
      const writes = server.hold(WRITE)
      await screen.button(`Delete ${data.todos[0].title}`).click()
      const deletion = await writes.next()
      await page.evaluate(() => scrollTo(0, document.body.scrollHeight))
      await screen.lists(data.todos.slice(1, 50))

      deletion.fail()
      await screen.lists(data.todos.slice(0, 50))
    },
  )
}
