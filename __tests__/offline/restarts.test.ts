// Situations in which offline queues are known to go wrong.

import { setAppState } from 'fetchwell/core'
import { deferred } from '../support/network'
import { pass, settle, world } from './support/world'

const titlesAt = (server) => server.applied.map(({ title }) => title)
const reconnect = () => ['online', 'focus'].forEach((type) => window.dispatchEvent(new Event(type)))

afterEach(() => setAppState({ online: undefined }))

test.each(['is out', 'waits for its retry'])('a reload while an item %s sends it at once', async (when) => {
  const { openReady, holdWrites, goOnline, writes, server } = world()
  const first = await openReady()
  holdWrites()
  first.add('milk')
  await settle()
  if (when !== 'is out') writes()[0].drop()
  await settle()
  first.close()
  goOnline()
  expect([(await openReady()).items(), titlesAt(server)]).toEqual([[], ['milk']])
})

test('tabs that start offline with stored items send each once, in order, on reconnect', async () => {
  const { openReady, goOffline, goOnline, writes } = world()
  const first = await openReady()
  setAppState({ online: false })
  goOffline()
  for (const title of ['one', 'two', 'three']) first.add(title)
  await settle()
  first.close()
  await Promise.all([openReady(), openReady(), openReady()])
  await pass(3000, 4)
  const { length } = writes()
  goOnline()
  setAppState({ online: true })
  reconnect()
  await settle()
  expect(
    writes()
      .slice(length)
      .map(({ body }) => body.title),
  ).toEqual(['one', 'two', 'three'])
})

test('a reconnect and a new call before a slow storage has answered cost no stored item', async () => {
  const { openReady, goOffline, goOnline, server } = world()
  const first = await openReady()
  goOffline()
  await first.queue.stored(first.add('stored'))
  first.close()
  goOnline()
  const slow = deferred()
  const wrapStorage = (storage) => ({ ...storage, getItem: (key) => slow.promise.then(() => storage.getItem(key)) })
  const next = await openReady({ wrapStorage })
  reconnect()
  next.add('new')
  await settle()
  slow.resolve()
  await settle()
  expect(titlesAt(server)).toEqual(['stored', 'new'])
})

test('a call that is made while an attempt fails does not overtake it, and a second wake sends nothing twice', async () => {
  const { openReady, holdWrites, goOnline, writes } = world()
  const tab = await openReady()
  holdWrites()
  tab.add('first')
  await settle()
  tab.add('second')
  reconnect()
  tab.queue.resume()
  await settle()
  goOnline()
  writes()[0].drop()
  await pass(1000)
  expect(writes().map(({ body }) => body.title)).toEqual(['first', 'first', 'second'])
})

test('a value that is switched back and forth offline shows each step, and each is sent', async () => {
  const { openReady, goOffline, goOnline, server } = world()
  const tab = await openReady()
  await tab.add('off')
  await settle()
  goOffline()
  const steps = ['on', 'off', 'on', 'off', 'on']
  for (const title of steps) {
    tab.rename(1, title)
    await pass(500, 3)
    expect(tab.titles()).toEqual([title])
  }
  goOnline()
  tab.queue.resume()
  await settle()
  expect([titlesAt(server).slice(1), tab.titles()]).toEqual([steps, ['on']])
})
