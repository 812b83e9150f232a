import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { before, describe, it } from 'node:test'
import { pathToFileURL } from 'node:url'
import { launchChromium } from '../../scripts/chromium.mjs'
import { pack } from '../../scripts/pack.mjs'
import { root } from '../../scripts/root.mjs'
import { createProject, pinned } from './support/project.mjs'
import { startServer } from './support/server.mjs'

const TOOLS = ['react', 'react-dom', 'jest', 'jest-environment-jsdom', 'jsdom', 'vite']

const OUTCOME = {
  loaded: 'Water the plants',
  renamed: 'Feed the cat',
  actions: ['GetTodos/pending', 'GetTodos/fulfilled'],
}

const head = () => execFileSync('git', ['rev-parse', 'HEAD'], { cwd: root, encoding: 'utf8' }).trim()

const ORIGINS = {
  'the tarball': () => pack().tarball,
  // This one holds what is committed, and is built by `prepare`.
  'a git URL': () => `git+${pathToFileURL(root).href.replace(/\/$/, '')}#${head()}`,
}

for (const [origin, specifier] of Object.entries(ORIGINS)) {
  describe(`installed from ${origin} into an empty project`, () => {
    const project = createProject()

    before(async () => {
      await project.install(specifier(), ...TOOLS.map(pinned))
      project.copy('__tests__/package/consumer')
      // Jest finds tests by these names, which they cannot have in the checkout, or its own Jest would run them.
      for (const name of ['dom', 'node']) project.copy(`__tests__/package/consumer/${name}.jest.cjs`, `${name}.test.js`)
    })

    it('runs a component as an ES module', async (t) => {
      const { url, requests } = await startServer(t)
      const { stdout, stderr } = await project.run('node', ['node-main.mjs'], {
        env: { API_URL: url },
        timeout: 25_000,
      })
      assert.equal(stderr, '')
      assert.deepEqual(JSON.parse(stdout), OUTCOME)
      assert.deepEqual(requests, ['GET /todos'])
    })

    it('runs a component as CommonJS, under a Jest with no configuration', async (t) => {
      const { url } = await startServer(t)
      const options = { env: { API_URL: url }, timeout: 60_000 }
      const { stdout, stderr } = await project.run('node_modules/.bin/jest', ['--json', '--runInBand'], options)
      assert.equal(JSON.parse(stdout).numPassedTests, 2)
      assert.doesNotMatch(stderr, /console\.(error|warn)|did not exit/)
    })

    for (const format of ['import', 'require']) {
      it(`runs an operation, a stream, an outbox and both devtools, loaded by ${format}`, async () => {
        const { stdout, stderr } = await project.run('node', ['features.mjs', format], { timeout: 60_000 })
        // Older versions of Node have no Web Locks, and the outbox says so.
        assert.equal(stderr.replace(/.*no Web Locks.*\n/, ''), '')
        assert.deepEqual(JSON.parse(stdout), {
          pet: 'GET /pet/7',
          events: [1, 2],
          saved: 'POST /todos',
          wasStored: true,
          panels: 2,
        })
      })
    }

    it('runs a component in Chromium, built by Vite', { timeout: 90_000 }, async (t) => {
      await project.run('node_modules/.bin/vite', ['build'])
      const { url, requests } = await startServer(t, join(project.folder, 'dist'))
      const browser = await launchChromium()
      t.after(() => browser.close())
      const page = await browser.newPage()
      const noise = []
      page.on('pageerror', (error) => noise.push(error.message))
      page.on('console', (message) => noise.push(message.text()))

      await page.goto(url)
      const outcome = await page.evaluate(() => window.outcome)
      assert.deepEqual({ outcome, noise, requests }, { outcome: OUTCOME, noise: [], requests: ['GET /todos'] })
    })
  })
}
