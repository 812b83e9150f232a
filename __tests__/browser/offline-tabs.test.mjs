// The outbox among tabs that write at once, sleep, stop and leave. OUTBOX_WRITES sets the size of the busy round.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import {
  add,
  allow,
  itemsIn,
  notesIn,
  openTabs,
  overtaken,
  releasedScript,
  serveNotes,
  textsOf,
  whenReady,
} from './offline-tabs/site.mjs'
import { notIn, onlyIn, setUpTabs } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes } from './support/eventually.mjs'

const WRITES = Number(process.env.OUTBOX_WRITES ?? 80)

const folder = setUpBuild('__tests__/browser/offline-tabs', { mode: 'production' })
const withTabs = setUpTabs()
const inChromium = onlyIn('chromium', 'Only Chromium can be told to freeze or stop a page.')
const goesBack = notIn('firefox', 'Its driver waits for ever for a page from the back/forward cache.')

/** Each tab adds its share, one after another and both at once. */
async function addAtOnce(tabs, count) {
  const addSome = async ([name, from, to]) => {
    for (let number = from; number < to; number++) await window.app.add(`${name} ${number}`)
  }
  for (let from = 0; from < count / 2; from += 20)
    await Promise.all(tabs.map((tab, index) => tab.evaluate(addSome, [index, from, Math.min(from + 20, count / 2)])))
}

async function expectAllDelivered(site, tabs, count) {
  for (let least = 0; least < count; least += 100) await becomes(() => site.applied.length >= least, true)
  for (const tab of tabs) assert.deepEqual(await tab.evaluate(() => window.app.errors()), [])
  assert.deepEqual([site.applied.length, new Set(textsOf(site.applied)).size], [count, count])
  assert.deepEqual(overtaken(site.applied), [])
}

test(`two tabs that add ${WRITES} items at once on localStorage lose none`, async (t) => {
  const site = await serveNotes(t, folder)
  await withTabs({ allow }, async (page) => {
    const url = `${site.url}/?storage=localStorage&blind`
    const tabs = await openTabs(page, url, url)
    await addAtOnce(tabs, WRITES)
    await expectAllDelivered(site, tabs, WRITES)
    assert.equal(site.lines(/POST/).length, WRITES)
  })
})

test(
  'a tab of the first release and a new one share IndexedDB',
  onlyIn('chromium', 'One engine is enough.'),
  async (t) => {
    const released = releasedScript()
    if (!released) return t.skip('This checkout has no history.')
    const site = await serveNotes(t, folder, released)
    await withTabs({ allow }, async (page) => {
      const tabs = await openTabs(page, `${site.url}/?released&blind`, `${site.url}/?blind`)
      await addAtOnce(tabs, WRITES)
      await expectAllDelivered(site, tabs, WRITES)
    })
  },
)

for (const storage of ['IndexedDB', 'localStorage']) {
  describe(`on ${storage}`, () => {
    async function start(t, count, visit) {
      const site = await serveNotes(t, folder)
      const url = `${site.url}/?storage=${storage}`
      await withTabs({ allow }, async (page) => visit(site, await openTabs(page, ...Array(count).fill(url)), url))
    }

    test('after following a link, with an empty outbox or a busy one, the next page stores and sends', (t) =>
      start(t, 1, async (site, [tab], url) => {
        await tab.goto(`${url}&second`)
        await whenReady(tab)
        assert.equal(await add(tab, 'one'), true)
        await tab.evaluate(() => {
          window.addEventListener('pagehide', () => void window.app.add('while leaving'))
          void window.app.add('two')
        })
        await tab.goto(`${url}&third`)
        await whenReady(tab)
        await becomes(() => textsOf(site.applied), ['one', 'two', 'while leaving'])
        assert.equal(await add(tab, 'three'), true)
        await becomes(() => textsOf(site.applied), ['one', 'two', 'while leaving', 'three'])
      }))

    test('a page that was sending goes into the back/forward cache, and goes on when it is back', goesBack, (t) =>
      start(t, 1, async (site, [tab]) => {
        site.fault = () => 'refuse'
        assert.equal(await add(tab, 'one'), true)
        await becomes(() => tab.evaluate(() => window.app.queue.getState().status), 'waiting')
        await tab.evaluate(() => void (window.hasStayed = true))
        await tab.goto(`${site.url}/elsewhere.html`)
        site.fault = () => undefined
        await tab.goBack()
        assert.equal(await tab.evaluate(() => window.hasStayed), true)
        assert.deepEqual(await tab.evaluate(() => window.app.errors()), [])
        assert.deepEqual(textsOf(site.applied), ['one'])
      }),
    )

    // Chromium drops a page from that cache when a message comes for it, and WebKit keeps it.
    test('a page that comes back after another has sent its item repeats nothing', goesBack, (t) =>
      start(t, 1, async (site, [tab], url) => {
        site.fault = () => 'refuse'
        assert.equal(await add(tab, 'one'), true)
        await tab.goto(`${site.url}/elsewhere.html`)
        site.fault = () => undefined
        const other = await tab.context().newPage()
        await other.goto(url)
        await becomes(() => textsOf(site.applied), ['one'])
        await becomes(() => itemsIn(other), 0)
        const { length } = site.lines(/POST/)
        await tab.goBack()
        await whenReady(tab)
        assert.equal(await add(tab, 'two'), true)
        assert.deepEqual(await tab.evaluate(() => window.app.errors()), [])
        await becomes(() => notesIn(tab), site.notes)
        assert.deepEqual([textsOf(site.applied), site.lines(/POST/).length], [['one', 'two'], length + 1])
      }),
    )

    test('a frozen tab, even the one that was sending, holds up no other', inChromium, (t) =>
      start(t, 2, async (site, tabs) => {
        site.fault = () => 'mute'
        await add(tabs[0], 'one')
        await becomes(() => site.applied.length, 1)
        site.fault = () => undefined
        for (const [index, sleeper] of tabs.entries()) {
          await sleeper.freeze()
          assert.equal(await add(tabs[1 - index], `while ${index} sleeps`), true)
          await becomes(() => itemsIn(tabs[1 - index]), 0)
          await sleeper.resume()
        }
        assert.deepEqual(textsOf(site.applied), ['one', 'while 0 sleeps', 'while 1 sleeps'])
        for (const tab of tabs) {
          await becomes(() => notesIn(tab), site.notes)
          assert.deepEqual(await tab.evaluate(() => window.app.errors()), [])
        }
      }),
    )

    test('a tab that is stopped inside a transaction holds up no other', inChromium, (t) =>
      start(t, 2, async (site, [stopped, other]) => {
        await becomes(() => notesIn(other), [])
        await stopped.send('Debugger.enable')
        await stopped.evaluate(() => {
          for (const [owner, name] of [
            [IDBObjectStore.prototype, 'put'],
            [Storage.prototype, 'setItem'],
          ]) {
            const write = owner[name]
            owner[name] = function (...args) {
              owner[name] = write
              navigator.sendBeacon('/api/released.js')
              // eslint-disable-next-line no-debugger
              debugger
              return write.apply(this, args)
            }
          }
          setTimeout(() => window.app.add('late'))
        })
        await becomes(() => site.lines(/released/).length, 1)
        // A lock can be taken from a tab, and a transaction cannot.
        assert.equal(await add(other, 'meanwhile'), storage === 'localStorage')
        await becomes(() => textsOf(site.applied), ['meanwhile'])
        await stopped.send('Debugger.disable')
        await becomes(() => textsOf(site.applied), ['meanwhile', 'late'])
        for (const tab of [stopped, other]) await becomes(() => notesIn(tab), site.notes)
        assert.equal(await add(other, 'after'), true)
      }),
    )
  })
}
