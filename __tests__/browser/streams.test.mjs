import { test } from 'node:test'
import { openSite } from './http/site.mjs'
import { eventTests } from './streams/events.mjs'
import { progressTests } from './streams/progress.mjs'
import { setUpBrowser, skipInWebKit } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'

const folder = setUpBuild('__tests__/browser/streams/app', { mode: 'development' })
const withProfile = setUpBrowser()

/** The browsers' own lines for a request that failed. */
const allow = /^Failed to load resource|^Cross-Origin Request Blocked/

const optionsFor = skipInWebKit([
  [/^an answer that is cut/, 'Its fetch takes a cut body for a whole one.'],
  [/^a form goes up.*through a middleware/, 'It sends such a form without telling how far it has come.'],
])

for (const [title, declare] of Object.entries({ streams: eventTests, progress: progressTests })) {
  test(title, (t) =>
    withProfile({ allow }, async (page) => {
      const site = await openSite(t, page, folder)
      const cases = []
      declare((name, run) => cases.push({ name, run }), folder)
      for (const { name, run } of cases) await t.test(name, optionsFor(name), (subtest) => run(site, subtest))
    }),
  )
}
