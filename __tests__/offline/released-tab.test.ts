// A user who has not reloaded every tab runs two releases on one storage.

import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { pass, settle, world } from './support/world'

const script = execFileSync(process.execPath, [join(__dirname, 'support/released.mjs')], { encoding: 'utf8' })
const library = script && new Function(`${script}; return released`)()
const describeIfBuilt = library ? describe : describe.skip

describeIfBuilt.each([
  ['text', 'released', true],
  ['text', 'new', true],
  ['text', 'released', false],
  ['text', 'new', false],
  ['database', 'released', true],
  ['database', 'new', true],
])('beside a tab of the first release, on %s, while the %s tab sends (channel: %s)', (storage, leader, channel) => {
  async function start() {
    const shared = world({ storage, channel, persists: true })
    const tabs = [await shared.openReady({ library }), await shared.openReady()]
    const [sender, other] = leader === 'new' ? tabs.reverse() : tabs
    shared.holdWrites()
    const runs = [sender.add('first')]
    await pass(1000)
    runs.push(other.add('second'))
    await pass(1000)
    runs.push(sender.rename(runs[1].requestId, 'second, edited'))
    await pass(1000)
    runs.push(other.rename(runs[0].requestId, 'first, edited'))
    await pass(1000)
    shared.goOnline()
    return { ...shared, sender, other, runs }
  }
  const all = ['first', 'second', 'second, edited', 'first, edited']

  test('each write goes once and in order, and each run succeeds', async () => {
    const { writes, sender, other, runs, server } = await start()
    writes()[0].serve()
    await pass(4000)
    expect(writes().map(({ body }) => body.title)).toEqual(all)
    expect((await Promise.all(runs)).map(({ data }) => data.title)).toEqual(all)
    for (const tab of [sender, other]) expect([tab.todos(), tab.items()]).toEqual([server.todos.ann, []])
  })

  test('the other takes over under the same keys', async () => {
    const { writes, sender, other, server } = await start()
    server.handle(writes()[0])
    sender.close()
    await pass(4000)
    expect(server.applied.map(({ title }) => title)).toEqual(all)
    expect([new Set(writes().map(({ key }) => key)).size, other.todos()]).toEqual([4, server.todos.ann])
  })

  test("each can discard the other's item", async () => {
    const { sender, other, runs, writes } = await start()
    other.queue.discard(runs[2].requestId)
    sender.queue.discard(runs[3].requestId)
    await pass(2000)
    writes()[0].serve()
    await settle()
    expect((await Promise.all(runs.slice(2))).map(({ aborted }) => aborted)).toEqual([true, true])
    expect(writes().map(({ body }) => body.title)).toEqual(['first', 'second'])
  })
})
