import { test } from 'node:test'
import { interruptionTests } from './http/interruptions.mjs'
import { responseTests } from './http/responses.mjs'
import { routingTests } from './http/routing.mjs'
import { openSite } from './http/site.mjs'
import { uploadTests } from './http/uploads.mjs'
import { setUpBrowser, skipInWebKit } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'

const folder = setUpBuild('__tests__/browser/library', { mode: 'production' })
const withProfile = setUpBrowser()

/** The browsers' own lines for a request that failed. */
const allow = /^Failed to load resource|blocked by CORS policy|^Cross-Origin Request Blocked/

const GROUPS = {
  uploads: uploadTests,
  responses: responseTests,
  'aborts, timeouts and broken connections': interruptionTests,
  'URLs, redirects and credentials': routingTests,
}

const optionsFor = skipInWebKit([
  [
    /^an answer cut (short|before its last)|from a cut answer|answer is cut/,
    'Its fetch takes a cut body for a whole one.',
  ],
  [/^(FormData|a chosen file) .* reads a clone/, 'Its Request cannot read back a form that holds a file.'],
  [/^a stream .* through a middleware/, 'There the stream is read first, and arrives whole.'],
  [/^a 304/, 'Under its driver it has no HTTP cache.'],
])

// A group shares one tab, since opening one takes Firefox longer than all of the group's requests.
for (const [title, declare] of Object.entries(GROUPS)) {
  test(title, (t) =>
    withProfile({ allow }, async (page) => {
      const site = await openSite(t, page, folder)
      const cases = []
      declare((name, run) => cases.push({ name, run }))
      for (const { name, run } of cases) await t.test(name, optionsFor(name), (subtest) => run(site, subtest))
    }),
  )
}
