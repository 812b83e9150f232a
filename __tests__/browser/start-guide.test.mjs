// Follows docs/getting-started.md, taking every command and file from the page.

import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { test } from 'node:test'
import { pack } from '../../scripts/pack.mjs'
import { root } from '../../scripts/root.mjs'
import { createProject, run } from '../package/support/project.mjs'
import { screenshot, setUpBrowser } from './support/browser.mjs'
import { addressOf } from './support/child.mjs'
import { becomes, eventually, shows } from './support/eventually.mjs'

const guide = fs.readFileSync(join(root, 'docs/getting-started.md'), 'utf8')
const withProfile = setUpBrowser()

const ALL = ['Water the plants', 'Feed the cat', 'Sweep the stairs']

/** The code blocks of one numbered step. */
function blocksOf(step) {
  const section = guide.split(/^## /m).find((text) => text.startsWith(`${step}. `))
  return [...section.matchAll(/^```\w+\n([\s\S]*?)^```$/gm)].map(([, code]) => code)
}

/** The arguments of a command of the guide. The checkout's copy of its tool is run, so that nothing is downloaded. */
function argumentsAfter(start, line) {
  assert.ok(line.startsWith(start), `"${line}" starts with "${start}"`)
  return line.slice(start.length).match(/\S+/g)
}

const tool = (name) => join(root, 'node_modules/.bin', name)

function applyDiff(text, diff) {
  const side = (dropped) => diff.replace(dropped, '').replace(/^./gm, '')
  const [before, after] = [side(/^\+.*\n/gm), side(/^-.*\n/gm)]
  assert.equal(text.split(before).length, 2, `the file has this once: ${before}`)
  return text.replace(before, () => after)
}

async function freePort() {
  const server = createServer().listen(0, 'localhost')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return String(port)
}

async function createApp() {
  const { folder: parent } = createProject({ borrow: true })
  const [create, enter, install] = blocksOf(1)[0].split('\n')
  const options = argumentsAfter('npm create vite@latest', create).filter((option) => option !== '--')
  await run(tool('create-vite'), options, { cwd: parent })
  const folder = join(parent, ...argumentsAfter('cd', enter))
  assert.deepEqual(argumentsAfter('npm install', install), ['<tarball>'])
  fs.cpSync(pack().installed, join(folder, 'node_modules/fetchwell'), { recursive: true })
  return folder
}

async function startApi(t, folder, port) {
  const [data, command] = blocksOf(2)
  const { version } = JSON.parse(fs.readFileSync(join(root, 'node_modules/json-server/package.json'), 'utf8'))
  fs.writeFileSync(join(folder, 'db.json'), data)
  const options = argumentsAfter(`npx json-server@${version}`, command.replace('3001', port))
  const api = spawn(tool('json-server'), options, { cwd: folder, stdio: 'ignore' })
  t.after(() => api.kill())
  await eventually(async () => assert.ok((await fetch(`http://localhost:${port}/todos`)).ok))
}

/**
 * Starts Vite with every import of the app bundled afresh. A running Vite that meets a new import bundles it later, and
 * then refuses the old files with a 504 and reloads the page, at a moment that a test cannot know.
 */
function startVite(t, folder) {
  const env = { ...process.env, NODE_ENV: 'development', NO_COLOR: '1' }
  return addressOf(t, spawn(tool('vite'), ['--force', '--host', '127.0.0.1', '--port', '0'], { cwd: folder, env }))
}

test('Getting started does what it says at each step, on the packed build', async (t) => {
  const folder = await createApp()
  const port = await freePort()
  await startApi(t, folder, port)

  const script = (name) => JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8')).scripts[name]
  const [firstApp, start] = blocksOf(3)
  assert.equal(script(...argumentsAfter('npm run', start)), 'vite')

  await withProfile({}, async (page) => {
    const app = page.locator('#root')
    const press = (name) => page.getByRole('button', { name }).click()
    const box = (name) => app.getByRole('checkbox', { name })
    const lists = (lines) =>
      becomes(async () => (await app.locator('p').allInnerTexts()).map((line) => line.trim()), lines)

    // Each request waits here until `gate` opens, so that what shows meanwhile can be checked at any speed.
    let requests = []
    let gate
    function closeGate() {
      let open
      gate = new Promise((resolve) => (open = resolve))
      return open
    }
    await page.route(`http://localhost:${port}/**`, async (route) => {
      const { pathname, search } = new URL(route.request().url())
      requests.push(`${route.request().method()} ${pathname}${search}`)
      await gate
      await route.continue()
    })

    /** Opens the app with this code, for the length of one step. */
    async function open(step, code) {
      // The page leaves before its server stops, or it would complain of the lost connection.
      step.after(() => page.goto('about:blank'))
      fs.writeFileSync(join(folder, 'src/App.tsx'), code.replace('3001', port))
      const url = await startVite(step, folder)
      requests = []
      await page.goto(url)
    }

    await t.test('3. a list loads, with one request', async (step) => {
      const release = closeGate()
      await open(step, firstApp)
      await lists(['Loading…'])
      release()
      await lists(ALL)
      assert.deepEqual(requests, ['GET /todos'])
    })

    await t.test('4. a filter loads once, and the full list comes back from the cache', async (step) => {
      await open(step, blocksOf(4)[0])
      await lists(ALL)
      await press('Show open')
      await lists(['Water the plants', 'Sweep the stairs'])
      await press('Show all')
      await lists(ALL)
      assert.deepEqual(requests, ['GET /todos', 'GET /todos?completed=false'])
    })

    await t.test('5. a tick shows before the server has it, and the list reloads afterwards', async (step) => {
      await open(step, blocksOf(5)[0])
      await lists(ALL)
      const release = closeGate()
      await box('Water the plants').click()
      await becomes(() => box('Water the plants').isChecked(), true)
      release()
      await becomes(() => requests, ['GET /todos', 'PATCH /todos/1', 'GET /todos'])
      await becomes(() => JSON.parse(fs.readFileSync(join(folder, 'db.json'), 'utf8')).todos[0].completed, true)
    })

    await t.test('6. the devtools list the entry, and a change made offline is taken back', async (step) => {
      await open(step, blocksOf(6).reduce(applyDiff, blocksOf(5)[0]))
      await lists(ALL)
      await press('Open fetchwell devtools')
      await shows(page.getByRole('tabpanel', { name: 'Entries' }), /\/todos/)
      await page.getByText('Offline', { exact: true }).click()
      await box('Sweep the stairs').click()
      await shows(app, /Sweep the stairs \(not saved\)/)
      assert.equal(await box('Sweep the stairs').isChecked(), false)
      await shows(app.getByRole('alert'), /GET \/todos/)
      await page.getByRole('tab', { name: 'Timeline' }).click()
      await shows(page.getByRole('tabpanel', { name: 'Timeline' }), /PATCH \/todos/)
      await screenshot(page, 'getting-started')
      await page.getByText('Offline', { exact: true }).click()
      await lists(['Water the plants', 'Feed the cat', 'Sweep the stairs (not saved)'])
    })
  })

  await t.test("the app builds with the template's own settings, and without the devtools", async () => {
    assert.equal(script('build'), 'tsc -b && vite build')
    await run(tool('tsc'), ['-b'], { cwd: folder })
    await run(tool('vite'), ['build'], { cwd: folder, env: { NODE_ENV: 'production' } })
    const assets = join(folder, 'dist/assets')
    const bundle = fs.readdirSync(assets).map((name) => fs.readFileSync(join(assets, name), 'utf8'))
    assert.match(bundle.join(), /not saved/)
    assert.doesNotMatch(bundle.join(), /fetchwell devtools/)
  })
})
