// What other tests rely on the browsers and their driver for. A new version of either that breaks it fails here.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import {
  browserName,
  needsDiskProfile,
  notIn,
  onlyIn,
  screenshot,
  setUpBrowser,
  setUpTabs,
  withDiskProfile,
} from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const folder = setUpBuild('__tests__/browser/library', { mode: 'production' })
const withProfile = setUpBrowser()
const serve = (t) => startServer(t, { folder, api: (_, response) => response.end() })

const holdLock = (page) =>
  page.evaluate(() => new Promise((held) => navigator.locks.request('lock', () => new Promise(() => held()))))
const isLockFree = (page) => page.evaluate(() => navigator.locks.request('lock', { ifAvailable: true }, Boolean))

/** Stores `note` in IndexedDB if it is given, and returns what is stored. */
function stored(page, note) {
  return page.evaluate(async (note) => {
    const opening = indexedDB.open('notes')
    opening.onupgradeneeded = () => opening.result.createObjectStore('notes')
    await new Promise((resolve) => (opening.onsuccess = resolve))
    const transaction = opening.result.transaction('notes', 'readwrite', { durability: 'strict' })
    if (note) transaction.objectStore('notes').put(note, 1)
    const reading = transaction.objectStore('notes').get(1)
    await new Promise((resolve) => (transaction.oncomplete = resolve))
    return reading.result
  }, note)
}

test(`the browser is ${browserName}, and a screenshot has the size of its window`, async (t) => {
  const server = await serve(t)
  await withProfile({ viewport: { width: 320, height: 200 } }, async (page) => {
    await page.goto(server.url)
    assert.match(
      await page.evaluate(() => navigator.userAgent),
      { chromium: /Chrome/, firefox: /Firefox/, webkit: /Version\/.* Safari/ }[browserName],
    )
    if (browserName === 'webkit') return
    const png = await screenshot(page, 'harness')
    assert.deepEqual([png.toString('latin1', 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)], ['PNG', 320, 200])
  })
})

for (const [kind, cause] of Object.entries({
  'a warning': "console.warn('On purpose')",
  'an uncaught error': "setTimeout(() => { throw new Error('On purpose') })",
  'an unhandled rejection': "Promise.reject(new Error('On purpose'))",
})) {
  test(`${kind} in the page fails the test`, async (t) => {
    const server = await serve(t)
    const visit = withProfile({}, async (page) => {
      await page.goto(server.url)
      const reported = page.context().waitForEvent(kind === 'a warning' ? 'console' : 'weberror')
      await page.addScriptTag({ content: cause })
      await reported
    })
    await assert.rejects(visit, ({ actual }) => /On purpose/.test(actual))
  })
}

test('two tabs share storage and locks, and closing one drops its request and its lock', async (t) => {
  const server = await serve(t)
  await withProfile({}, async (first) => {
    const second = await first.context().newPage()
    for (const tab of [first, second]) await tab.goto(server.url)
    await stored(first, 'shared')
    await holdLock(first)
    assert.deepEqual([await stored(second), await isLockFree(second)], ['shared', false])

    const gate = server.hold(/POST/)
    await first.evaluate(() => void fetch('/api/notes', { method: 'POST' }).catch(() => {}))
    const request = await gate.next()
    await first.close()
    await becomes(() => request.socket.destroyed, true)
    await becomes(() => isLockFree(second), true)
  })
  await withProfile({}, async (stranger) => {
    await stranger.goto(server.url)
    assert.equal(await stored(stranger), undefined)
  })
})

test(
  'a browser that is killed in a request starts again with its IndexedDB, and without its locks',
  needsDiskProfile,
  async (t) => {
    const server = await serve(t)
    await withDiskProfile({}, async (page, restart) => {
      await page.goto(server.url)
      await stored(page, 'kept')
      await holdLock(page)
      const gate = server.hold(/POST/)
      await page.evaluate(() => void fetch('/api/notes', { method: 'POST' }).catch(() => {}))
      const request = await gate.next()

      const next = await restart(() => becomes(() => request.socket.destroyed, true))
      await next.goto(server.url)
      assert.deepEqual([await stored(next), await isLockFree(next)], ['kept', true])
    })
  },
)

test('fill replaces the text by an edit of the browser, which is what React listens for', async (t) => {
  const server = await serve(t)
  await withProfile({}, async (page) => {
    await page.goto(server.url)
    await page.evaluate(() => (window.oninput = (event) => (window.edit = [event.isTrusted, event.target.value])))
    await page.getByLabel('Email').fill('new@example.com')
    assert.deepEqual(await page.evaluate(() => window.edit), [true, 'new@example.com'])
  })
})

test('a file input takes bytes, or a file on disk', async (t) => {
  const server = await serve(t)
  await withProfile({}, async (page) => {
    const input = page.getByLabel('File')
    const chosen = () => input.evaluate(async ({ files: [file] }) => [file.name, (await file.text()).slice(0, 9)])
    await page.goto(server.url)
    await input.setInputFiles({ name: 'note.txt', mimeType: 'text/plain', buffer: Buffer.from('Hello') })
    assert.deepEqual(await chosen(), ['note.txt', 'Hello'])
    await input.setInputFiles(`${folder}/index.html`)
    assert.deepEqual(await chosen(), ['index.html', '<!doctype'])
  })
})

describe('tabs that sleep', () => {
  const withTabs = setUpTabs()
  const inChromium = onlyIn('chromium', 'Only Chromium can be told to freeze or crash a page.')
  const eventsIn = (tab) => tab.evaluate(() => window.events)

  /** Opens a tab that lists what happens to it in `window.events`. */
  async function watch(tab, server) {
    await tab.goto(server.url)
    await tab.evaluate(() => {
      const events = (window.events = [])
      for (const type of ['freeze', 'resume']) document.addEventListener(type, () => events.push(type))
      for (const type of ['pagehide', 'pageshow']) {
        window.addEventListener(type, ({ persisted }) => events.push(`${type} ${persisted}`))
      }
    })
    return tab
  }

  test('a frozen tab runs no timer and keeps its lock, while another goes on', inChromium, async (t) => {
    const server = await serve(t)
    await withTabs({}, async (page) => {
      const [sleeper, other] = [await watch(page, server), await watch(await page.context().newPage(), server)]
      const state = (tab) => tab.evaluate(() => [document.visibilityState, ...window.events])
      await holdLock(sleeper)
      await sleeper.freeze()
      await becomes(() => state(sleeper), ['hidden', 'freeze'])
      await sleeper.evaluate(() => void setTimeout(() => window.events.push('timer')))
      // Longer than the second by which the timers of a page that is only hidden are put off.
      await other.evaluate(() => new Promise((resolve) => setTimeout(resolve, 1500)))
      assert.deepEqual([await state(sleeper), await state(other)], [['hidden', 'freeze'], ['visible']])
      assert.deepEqual([await stored(other, 'meanwhile'), await isLockFree(other)], ['meanwhile', false])

      await sleeper.resume()
      await becomes(() => state(sleeper), ['visible', 'freeze', 'resume', 'timer'])
      assert.equal(await stored(sleeper), 'meanwhile')
    })
  })

  test(
    'a page comes back from the back/forward cache as it was, and a reload starts it anew',
    notIn('firefox', 'Its driver waits for ever for such a page to load.'),
    async (t) => {
      const server = await serve(t)
      await withTabs({}, async (page) => {
        await watch(page, server)
        await page.goto(`${server.url}/?elsewhere`)
        assert.equal(await eventsIn(page), undefined)
        await page.goBack()
        const pageEvents = async () => (await eventsIn(page))?.filter((event) => event.startsWith('page'))
        await becomes(pageEvents, ['pagehide true', 'pageshow true'])
        await page.reload()
        assert.equal(await eventsIn(page), undefined)
      })
    },
  )

  test(
    'a tab that crashes gets no event, loses its lock, spares the others and can be reloaded',
    inChromium,
    async (t) => {
      const server = await serve(t)
      await withTabs({}, async (page) => {
        const [doomed, other] = [await watch(page, server), await watch(await page.context().newPage(), server)]
        await doomed.evaluate(() => void (window.onpagehide = () => localStorage.setItem('left', 'yes')))
        await stored(doomed, 'kept')
        await holdLock(doomed)
        const waiting = assert.rejects(doomed.evaluate(() => new Promise(() => {})))
        await doomed.crash()
        await waiting
        await becomes(() => isLockFree(other), true)
        await doomed.reload()
        assert.deepEqual([await stored(doomed), await doomed.evaluate(() => localStorage.length)], ['kept', 0])
        await doomed.close()
        assert.deepEqual(await eventsIn(other), [])
      })
    },
  )

  test('a tab that is closed gets its pagehide', onlyIn('chromium', 'It tests that driver.'), async (t) => {
    const server = await serve(t)
    await withTabs({}, async (page) => {
      await page.goto(server.url)
      await page.evaluate(() => void (window.onpagehide = () => navigator.sendBeacon('/api/left')))
      await page.context().newPage()
      await page.close()
      await becomes(server.lines, ['POST /left'])
    })
  })

  test('values and errors cross whole, and a warning fails the test', async (t) => {
    const server = await serve(t)
    const visit = withTabs({}, async (page) => {
      await page.goto(server.url)
      const value = { list: [undefined, NaN, null, 'é"\n'], missing: undefined, date: new Date(5) }
      assert.deepEqual(await page.evaluate(async (value) => value, value), value)
      await assert.rejects(
        page.evaluate(() => Promise.reject(new Error('Refused'))),
        /Refused/,
      )
      const reported = page.context().waitForEvent('console')
      await page.evaluate(() => console.warn('On purpose'))
      await reported
    })
    await assert.rejects(visit, { actual: ['On purpose'] })
  })
})
