import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { install } from '../../examples/next/commands.mjs'
import { root } from '../../scripts/root.mjs'
import { serve, until } from '../support/recording-server.mjs'

// The app is built inside the example, so that one install of Next serves both.
const example = join(root, 'examples/next')
const folder = join(example, '.scratch/checks')

function answer({ url }, requests) {
  const count = requests.filter((request) => request.url === url).length
  const status = url === '/missing' ? 404 : url.startsWith('/flaky') && count === 1 ? 503 : 200
  return { status, body: String(count) }
}

test('an app made by next build and served by next start', async (t) => {
  install()
  rmSync(folder, { recursive: true, force: true })
  cpSync(join(root, '__tests__/browser/next-server'), folder, { recursive: true })
  writeFileSync(join(folder, 'next.config.mjs'), `export default ${JSON.stringify({ turbopack: { root: example } })}`)

  const api = await serve(t, answer)
  function next(...args) {
    const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1', API_URL: api.url }
    const child = spawn(process.execPath, [join(example, 'node_modules/next/dist/bin/next'), ...args], {
      cwd: folder,
      env,
    })
    const run = { output: '', exited: once(child, 'exit') }
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (run.output += chunk))
    t.after(() => (child.kill(), run.exited))
    return run
  }

  const build = next('build')
  assert.equal((await build.exited)[0], 0, build.output)
  const server = next('start', '--hostname', '127.0.0.1', '--port', '0')
  await until(() => /Ready/.test(server.output))
  const visit = (path) => fetch(/http:\/\/127\.0\.0\.1:\d+/.exec(server.output)[0] + path, { redirect: 'manual' })

  await t.test('the layout has Devtools, and the build holds none of it', () => {
    const holders = (path) =>
      readdirSync(path, { recursive: true }).filter(
        (name) => /\.m?js$/.test(name) && readFileSync(join(path, name), 'utf8').includes('Hold loading'),
      )
    assert.notDeepEqual(holders(join(example, 'node_modules/fetchwell/dist')), [])
    assert.deepEqual([...holders(join(folder, '.next/static')), ...holders(join(folder, '.next/server'))], [])
  })

  await t.test('an uncached request makes its page dynamic, and is not sent by the build', async () => {
    assert.deepEqual(api.requests, [])
    assert.match(await (await visit('/uncached')).text(), /Counts: 1,2,3/)
    assert.match(await (await visit('/uncached')).text(), /Counts: 4,5,6/)
  })

  for (const [where, status, requests] of [
    ['task', 404, 1],
    ['middleware', 307, 1],
    ['headers', 307, 0],
  ]) {
    await t.test(`Next's own error passes out of ${where}, and is not retried`, async () => {
      const before = api.requests.length
      const response = await visit(`/steered/${where}`)
      assert.deepEqual([response.status, api.requests.length - before], [status, requests])
    })
  }

  await t.test('under middleware, a retry and a resend both reach the server', async () => {
    assert.match(await (await visit('/retried')).text(), /Attempts: 2 and 2/)
  })
})
