// syncTabs and persist in real tabs, which freeze, leave, and see each other's localStorage late.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { browserName, notIn, onlyIn, setUpTabs } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes } from './support/eventually.mjs'
import { startServer } from './support/server.mjs'

const LOGOUTS = Number(process.env.LOGOUTS ?? (browserName === 'chromium' ? 8 : 2))

const folder = setUpBuild('__tests__/browser/tabs', { mode: 'production' })
const withTabs = setUpTabs()
const hasPageCache = notIn('firefox', 'Its driver turns the back/forward cache off.')

function api({ headers }, response) {
  response.setHeader('content-type', 'application/json').end(JSON.stringify(headers.authorization ?? 'guest'))
}

/** Opens `count` tabs of the app, with Ann logged in. */
function withApp(t, { query, count, allow }, visit) {
  return withTabs({ allow }, async (page) => {
    const server = await startServer(t, { folder, api })
    const tabs = [page]
    while (tabs.length < count) tabs.push(await page.context().newPage())
    for (const tab of tabs) {
      await tab.goto(`${server.url}/?${query}`)
      await tab.evaluate(() => localStorage.setItem('token', 'ann'))
    }
    await visit(tabs, server)
  })
}

const allShow = (tabs, user) =>
  Promise.all(tabs.map((tab) => becomes(() => tab.evaluate(() => document.querySelector('main').textContent), user)))
const showUser = (tabs) => Promise.all(tabs.map((tab) => tab.evaluate(() => window.showUser())))
const changeUser = (tab, token) => tab.evaluate((token) => window.changeUser(token), token)
const takeShown = (tab) => tab.evaluate(() => window.shown.splice(0))
const takeTokens = (server) => [...new Set(server.requests.splice(0).map(({ headers }) => headers.authorization))]
const setData = (tab, path, data) => tab.evaluate(([path, data]) => window.client.setData(path, data), [path, data])
const getData = (tab, path) => tab.evaluate((path) => window.client.getData(path), path)
const storedIn = (tab) =>
  tab.evaluate(async () => Object.fromEntries((await window.stored()).map(({ key, data }) => [key.slice(4), data])))

for (const storage of ['local', 'idb']) {
  const query = `storage=${storage}`

  describe(storage === 'idb' ? 'with indexedDbStorage' : 'with localStorage', () => {
    test(`after each of ${LOGOUTS} logouts, none of three tabs sends, shows or stores the former user`, (t) =>
      withApp(t, { query, count: 3 }, async (tabs, server) => {
        await showUser(tabs)
        await allShow(tabs, 'ann')
        for (let round = 0; round < LOGOUTS; round++) {
          for (const token of [`user ${round}`, undefined]) {
            const user = token ?? 'guest'
            takeTokens(server)
            await Promise.all(tabs.map(takeShown))
            await changeUser(tabs[round % 3], token)
            await allShow(tabs, user)
            assert.deepEqual(takeTokens(server), [token])
            for (const tab of tabs) assert.deepEqual(await takeShown(tab), [user])
            // Every other round does not wait for the write, so that the next reset races it.
            if (round % 2) await becomes(() => storedIn(tabs[0]), { '/me': user })
          }
        }
      }))

    test('a tab that is frozen across a logout wakes as the next user', onlyIn('chromium', 'It alone freezes.'), (t) =>
      withApp(t, { query, count: 2 }, async ([awake, frozen], server) => {
        await showUser([awake, frozen])
        await allShow([awake, frozen], 'ann')
        await setData(frozen, '/draft', 'by ann')
        await frozen.freeze()
        takeTokens(server)
        await changeUser(awake, 'bob')
        await setData(awake, '/notes', 'by bob')
        await becomes(() => storedIn(awake), { '/me': 'bob', '/notes': 'by bob' })

        await frozen.resume()
        await allShow([frozen], 'bob')
        await setData(frozen, '/last', 1)
        await becomes(() => storedIn(awake), { '/me': 'bob', '/notes': 'by bob', '/last': 1 })
        assert.deepEqual([takeTokens(server), await takeShown(frozen)], [['bob'], ['ann', 'bob']])
      }),
    )

    test('a page in the back/forward cache holds no storage, and comes back as the next user', hasPageCache, (t) =>
      withApp(t, { query, count: 1 }, async ([tab], server) => {
        await showUser([tab])
        await allShow([tab], 'ann')
        await tab.evaluate(() => {
          addEventListener('pageshow', () => (window.atReturn = window.client.getData('/me') ?? 'nothing'))
          // So that one write is under way and another is due as the page is left.
          for (const type of ['beforeunload', 'pagehide'])
            addEventListener(type, () => window.client.setData(`/${type}`, 'by ann'))
          setInterval(() => {
            if (window.atReturn) return
            window.client.setData('/draft', Math.random())
            dispatchEvent(new Event('beforeunload'))
          }, 0)
        })
        await tab.goto(`${server.url}/?${query}&elsewhere`)
        await setData(tab, '/next', 1)
        await becomes(async () => (await storedIn(tab))['/next'], 1)
        // Chromium evicts a page that is sent a message, so this reset is only written.
        await tab.evaluate(() => void (BroadcastChannel.prototype.postMessage = () => {}))
        takeTokens(server)
        await changeUser(tab, 'bob')
        await setData(tab, '/notes', 'by bob')
        await becomes(() => storedIn(tab), { '/notes': 'by bob' })

        await tab.goBack()
        await allShow([tab], 'bob')
        assert.equal(await tab.evaluate(() => window.atReturn), 'nothing')
        await becomes(() => storedIn(tab), { '/me': 'bob', '/notes': 'by bob' })
        assert.deepEqual(takeTokens(server), ['bob'])
      }),
    )

    test('a change that is made just before a reload is there after it', (t) =>
      withApp(t, { query, count: 1 }, async ([tab]) => {
        await setData(tab, '/a', 1)
        await becomes(() => storedIn(tab), { '/a': 1 })
        await setData(tab, '/a', 2)
        await tab.reload()
        await becomes(() => getData(tab, '/a'), 2)
      }))

    test('tabs keep each other’s entries, even when they write at once, and the newer copy stays', (t) =>
      withApp(t, { query: `${query}&alone`, count: 2 }, async ([one, other]) => {
        await setData(other, '/list', ['old'])
        await becomes(() => storedIn(other), { '/list': ['old'] })
        await setData(one, '/list', ['new'])
        const expected = { '/list': ['new'] }
        await becomes(() => storedIn(other), expected)
        await other.evaluate(() => window.client.invalidate('/list'))
        for (let round = 0; round < 3; round++) {
          await Promise.all([setData(one, `/one/${round}`, round), setData(other, `/other/${round}`, round)])
          Object.assign(expected, { [`/one/${round}`]: round, [`/other/${round}`]: round })
          await becomes(() => storedIn(one), expected)
        }
        await one.reload()
        await becomes(() => getData(one, '/list'), ['new'])
      }))
  })
}

test('indexedDbStorage brings back a Date, a Map, a Set and a bigint', (t) =>
  withApp(t, { query: 'storage=idb', count: 1 }, async ([tab]) => {
    await tab.evaluate(() => window.client.setData('/rich', [new Date(5), new Map([[1, new Set([2n])]])]))
    await becomes(() => tab.evaluate(async () => (await window.stored()).length), 1)
    await tab.reload()
    const read = () => {
      const [date, map] = window.client.getData('/rich')
      return [date.getTime(), map.get(1).has(2n)]
    }
    await becomes(() => tab.evaluate(read), [5, true])
  }))

test('an answer that is too large for localStorage costs only its own entry', (t) =>
  withApp(t, { query: 'storage=local', count: 1, allow: /persist could not use/ }, async ([tab]) => {
    await tab.evaluate(() => {
      window.client.setData('/small', 1)
      window.client.setData('/huge', 'x'.repeat(12e6))
    })
    await becomes(() => storedIn(tab), { '/small': 1 })
  }))

test(
  'a full IndexedDB loses the entries that were used longest ago',
  onlyIn('chromium', 'It alone sets a quota.'),
  (t) =>
    withApp(t, { query: 'storage=idb', count: 1, allow: /persist could not use/ }, async ([tab], server) => {
      await tab.send('Storage.overrideQuotaForOrigin', { origin: server.url, quotaSize: 3e6 })
      const paths = () => tab.evaluate(async () => (await window.stored()).map(({ key }) => key.slice(4)))
      // Random, since the browser compresses what it stores.
      const fill = ([path, blocks]) =>
        window.client.setData(
          path,
          Array.from({ length: blocks }, () => crypto.getRandomValues(new Uint8Array(50_000))),
        )
      for (let index = 10; index < 22; index++) {
        await tab.evaluate(fill, [`/${index}`, 8])
        await becomes(async () => (await paths()).at(-1), `/${index}`)
      }
      const kept = await paths()
      assert.ok(kept.length >= 3 && kept.length < 12, `${kept}`)
      assert.equal(kept[0], `/${22 - kept.length}`)

      await tab.evaluate(fill, ['/huge', 100])
      await setData(tab, '/small', 1)
      await becomes(paths, [...kept, '/small'])
    }),
)
