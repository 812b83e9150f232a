import assert from 'node:assert/strict'
import { before, describe, it } from 'node:test'
import { pack } from '../../scripts/pack.mjs'
import { EXPORTS } from './support/contract.mjs'
import { createProject, pinned } from './support/project.mjs'
import { startServer } from './support/server.mjs'

const ENTRIES = Object.keys(EXPORTS)
const FORMATS = ['import', 'require']

// Shorter than the default `timeout` and `gcTime`, so a timer left for either would fail the test.
const TIME_LIMIT = 20_000

function projectWith(...packages) {
  const project = createProject()
  before(async () => {
    await project.install('--legacy-peer-deps', pack().tarball, ...packages)
    project.copy('__tests__/package/probes')
  })
  const probe = async (args, env) => JSON.parse((await project.run('node', args, { env, timeout: TIME_LIMIT })).stdout)
  return { project, probe }
}

describe('with React, and without react-dom', () => {
  const { project, probe } = projectWith(pinned('react'))

  for (const format of FORMATS) {
    for (const entry of ENTRIES) {
      it(`${format} of ${entry} gives exactly its public names`, async () => {
        const { names } = await probe(['exports.mjs', format, entry])
        assert.deepEqual(names[entry], EXPORTS[entry].toSorted())
      })
    }

    it(`${format} gives one default client and one of each error class`, async () => {
      assert.deepEqual((await probe(['exports.mjs', format, ...ENTRIES])).duplicated, [])
    })

    for (const runtime of ['page', 'server']) {
      it(`${format} on a ${runtime} starts no timer and adds no listener or global`, async () => {
        assert.deepEqual(await probe(['side-effects.mjs', format, runtime, ...ENTRIES]), [])
      })
    }

    it(`${format} of fetchwell/streams loads under the react-server condition`, async () => {
      const { names } = await probe(['--conditions=react-server', 'exports.mjs', format, 'fetchwell/streams'])
      assert.deepEqual(names['fetchwell/streams'], EXPORTS['fetchwell/streams'].toSorted())
    })

    it(`${format} of fetchwell/core works under the react-server condition`, async () => {
      const { names } = await probe(['--conditions=react-server', 'exports.mjs', format, 'fetchwell/core'])
      assert.deepEqual(names['fetchwell/core'], EXPORTS['fetchwell/core'].toSorted())
    })
  }

  it('a module that does start a timer and add a listener is noticed', async () => {
    project.write('noisy.cjs', "setTimeout(() => {}); document.addEventListener('visibilitychange', () => {})")
    const effects = await probe(['side-effects.mjs', 'import', 'page', './noisy.cjs'])
    assert.deepEqual(effects, ['setTimeout', 'addEventListener'])
  })
})

describe('without React', () => {
  const { probe } = projectWith()

  for (const format of FORMATS) {
    it(`${format} of fetchwell/core works, where that of fetchwell cannot`, async () => {
      const { names } = await probe(['exports.mjs', format, 'fetchwell/core'])
      assert.deepEqual(names['fetchwell/core'], EXPORTS['fetchwell/core'].toSorted())
      await assert.rejects(probe(['exports.mjs', format, 'fetchwell']), /Cannot find (package|module) 'react'/)
    })
  }

  it('a script that uses a client runs to its end and exits by itself', async (t) => {
    const { url, requests } = await startServer(t)
    assert.deepEqual(await probe(['script.mjs'], { API_URL: url }), {
      todos: [{ id: 1, title: 'Water the plants' }],
      retried: { ready: true },
      created: { id: 2 },
    })
    assert.deepEqual(requests, ['GET /todos', 'GET /busy-once', 'GET /busy-once', 'POST /todos'])
  })
})
