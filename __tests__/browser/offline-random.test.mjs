// Random histories of real tabs with an outbox, `persist` and `syncTabs`. TABS_RUNS and TABS_SEED choose the seeds.
// A seed fixes what the user and the server do. The browser's own timing differs from run to run.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { allow, itemsIn, notesIn, openTabs, overtaken, serveNotes, textsOf, whenReady } from './offline-tabs/site.mjs'
import { browserName, setUpTabs } from './support/browser.mjs'
import { setUpBuild } from './support/build.mjs'
import { becomes } from './support/eventually.mjs'

const RUNS = Number(process.env.TABS_RUNS ?? 2)
const FIRST_SEED = Number(process.env.TABS_SEED ?? 1)
const STEPS = browserName === 'firefox' ? 25 : 50
const USERS = ['ann', 'bob']

const folder = setUpBuild('__tests__/browser/offline-tabs', { mode: 'production' })
const withTabs = setUpTabs()

function randomOf(seed) {
  let state = Math.imul(seed, 0x9e3779b1)
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return state / 2 ** 32
  }
}

async function play(site, tabs, url, seed) {
  const [next, nextFault] = [randomOf(seed), randomOf(-seed)]
  const pick = (list) => list[Math.floor(next() * list.length)]
  const frozen = new Set()
  const promised = []
  let signIns = 0
  site.fault = () => ['refuse', 'drop', 'lose', 'lose'][Math.floor(nextFault() * 24)]

  const collect = async (tab) => site.problems.push(...(await tab.evaluate(() => window.app.problems.splice(0))))
  const signIn = (tab, user) => tab.evaluate(([user, number]) => window.app.signIn(user, number), [user, ++signIns])
  const leaving = (act) => async (tab) => {
    await collect(tab)
    await act(tab)
    await whenReady(tab)
  }
  async function resume(tab) {
    if (frozen.delete(tab)) await tab.resume()
  }
  const inChromium = browserName === 'chromium' ? 1 : 0
  const actions = [
    [6, async (tab, text) => promised.push(await tab.evaluate((text) => window.app.add(text), text))],
    [4, async (tab, text) => promised.push(await tab.evaluate((args) => window.app.edit(...args), [text, next()]))],
    // The next step may cut these off in the middle of their transaction.
    [
      3,
      (tab, text) => tab.evaluate((text) => [1, 2, 3].forEach((part) => void window.app.add(`${text}.${part}`)), text),
    ],
    [2, (tab) => signIn(tab, pick(USERS))],
    [2, leaving((tab) => tab.reload())],
    [browserName === 'firefox' ? 0 : 1, leaving((tab) => tab.goto(`${url}&elsewhere`).then(() => tab.goBack()))],
    [inChromium, leaving((tab) => tab.crash().then(() => tab.reload()))],
    [inChromium * 2, (tab) => frozen.size < tabs.length - 1 && frozen.add(tab) && tab.freeze()],
    [inChromium * 2, () => resume(pick(tabs))],
    [1, () => setTimeout(300)],
  ].flatMap(([weight, action]) => Array(weight).fill(action))

  for (let step = 0; step < STEPS; step++)
    await pick(actions)(pick(tabs.filter((tab) => !frozen.has(tab))), `step ${step}`)

  site.fault = () => undefined
  for (const tab of tabs) await resume(tab)
  for (const user of USERS) {
    await signIn(tabs[0], user)
    for (const tab of tabs) {
      await becomes(() => tab.evaluate(() => window.app.list()?.signIn), signIns)
      await becomes(() => itemsIn(tab), 0)
    }
    for (const tab of tabs)
      await becomes(
        async () => [await notesIn(tab)].filter((notes) => !isDeepStrictEqual(notes, site.notesOf(user))),
        [],
      )
  }
  for (const tab of tabs) await collect(tab)
  await becomes(() => tabs[0].evaluate(storedSignIns), [signIns])

  const applied = textsOf(site.applied)
  const lost = promised.filter((write) => write?.isStored && !applied.includes(write.text))
  const doubled = applied.filter((text, index) => applied.indexOf(text) < index)
  assert.deepEqual(
    { lost, doubled, overtaken: overtaken(site.applied), problems: [...new Set(site.problems)] },
    { lost: [], doubled: [], overtaken: [], problems: [] },
  )
  assert.ok(applied.length > STEPS / 5)
}

/** The sign-ins whose data is in a stored cache, wherever that is. */
async function storedSignIns() {
  const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
  const texts = Object.values(localStorage)
  for (const { name } of await indexedDB.databases()) {
    const database = await result(indexedDB.open(name))
    for (const store of database.objectStoreNames)
      texts.push(JSON.stringify(await result(database.transaction(store).objectStore(store).getAll())))
    database.close()
  }
  return [...new Set(Array.from(texts.join().matchAll(/"signIn":(\d+)/g), ([, number]) => Number(number)))]
}

for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
  const storage = seed % 2 ? 'IndexedDB' : 'localStorage'
  const count = seed % 4 < 2 ? 3 : 2
  test(`${count} tabs on ${storage} lose, double, reorder and leak nothing (seed ${seed})`, async (t) => {
    const site = await serveNotes(t, folder)
    const url = `${site.url}/?storage=${storage}&shared`
    await withTabs({ allow }, async (page) => play(site, await openTabs(page, ...Array(count).fill(url)), url, seed))
  })
}
