import { describe, test } from 'node:test'
import { createApi } from '../../../examples/todos/server/api.mjs'
import { createSampleData } from '../../../examples/todos/server/sample-data.mjs'
import { setUpBrowser } from '../support/browser.mjs'
import { startServer } from '../support/server.mjs'
import { accessTests } from './access.mjs'
import { readingTests } from './reading.mjs'
import { Screen } from './screen.mjs'
import { syncingTests } from './syncing.mjs'
import { updatingTests } from './updating.mjs'

/** Runs every test of the todos example on the build in `folder`, each with its own server, data and profile. */
export function describeTodos(title, folder) {
  describe(title, () => {
    const withProfile = setUpBrowser()

    function scenario(name, options, run) {
      if (!run) return scenario(name, {}, options)
      test(name, async (t) => {
        const data = createSampleData()
        const server = await startServer(t, { folder, api: createApi({ data, reportTime: 0 }) })
        await withProfile(options, (page) => run({ page, screen: new Screen(page, server.url), server, data }))
      })
    }

    describe('reading', () => readingTests(scenario))
    describe('updating', () => updatingTests(scenario))
    describe('storage, tabs and the network', () => syncingTests(scenario))
    describe('keyboard and phone', () => accessTests(scenario))
  })
}
