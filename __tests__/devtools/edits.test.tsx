import { dehydrate } from 'fetchwell'
import { entity, table } from 'fetchwell/entities'
import { persist } from 'fetchwell/plugins'
import { memoryStorage, network } from '../support/network'
import { pass, step } from '../support/react'
import { drawn, panel, withPanel } from './panel'
import { Reader } from './reader'

async function edited(text = '[{"id":1,"name":"edited"}]', options = {}) {
  const net = network()
  const app = await withPanel(net.client, <Reader source="/a" {...options} />)
  const storage = memoryStorage()
  net.client.use(persist({ storage }))
  await step(() => net.requests[0].answer([{ id: 1, name: 'real' }]))
  await drawn()
  await panel.pick(/\/a/)
  await panel.press('Edit')
  await panel.fill('data as JSON', text)
  await panel.press('Save')
  const stored = async () => (await pass(5000), [...storage.items.values(), JSON.stringify(dehydrate(net.client))])
  return { ...net, app, stored }
}

const ONLY_REAL = Array(2).fill(expect.stringMatching(/^(?!.*edited).*real/))

describe('an edit from the panel', () => {
  test('shows, and is neither stored nor dehydrated', async () => {
    const { app, stored } = await edited()
    expect(app.text()).toContain('edited')
    expect(await stored()).toEqual(ONLY_REAL)
  })

  test('reaches no entity, and one that loses an id is refused', async () => {
    const item = entity('items')
    const { client, app, stored } = await edited('[{"name":"edited"}]', { normalize: item })
    expect(panel.detail()).toContain('has no id')
    await panel.fill('data as JSON', '[{"id":1,"name":"edited"}]')
    await panel.press('Save')
    expect([app.text(), table(item, client).get().entities[1].name]).toEqual([
      expect.stringContaining('edited'),
      'real',
    ])
    expect(await stored()).toEqual(ONLY_REAL)
  })

  test('builds on the last one, is named by the closed button, and can be undone', async () => {
    const { app, requests } = await edited()
    await panel.press('id: 1')
    await panel.fill('data[0].id as JSON', '2')
    await panel.press('Save')
    expect(app.text()).toBe('[{"id":2,"name":"edited"}]')
    await panel.press(/Close/)
    expect(panel.text()).toBe('1 edited')
    await panel.press(/Open/)
    await panel.press('Undo')
    expect([app.text(), requests.length]).toEqual(['[{"id":1,"name":"real"}]', 1])
  })

  test('gives way to the next answer, and to setData', async () => {
    const { client, app, requests } = await edited()
    await step(() => void client.invalidate())
    await step(() => requests[1].answer(['answered']))
    expect(app.text()).toBe('["answered"]')
    await panel.press('Edit')
    await panel.fill('data as JSON', '["edited"]')
    await panel.press('Save')
    await step(() => client.setData('/a', ['set']))
    await drawn()
    expect([app.text(), panel.text()]).toEqual(['["set"]', expect.not.stringContaining('Edited')])
  })

  test('holds back neither the patch nor the reload of an update that succeeds', async () => {
    const { client, app, requests, stored } = await edited()
    const optimistic = (patch) => patch('/a', (rows) => [...rows, 'new'])
    await step(() => void client.run('POST /a', { optimistic, invalidates: '/a' }))
    await step(() => requests[1].answer({}))
    expect([app.text(), requests.length]).toEqual(['[{"id":1,"name":"real"},"new"]', 3])
    expect(await stored()).toEqual(ONLY_REAL)
  })

  test('of an entry without data says why it cannot be made', async () => {
    await withPanel(network().client, <Reader source="/a" />)
    await panel.pick(/\/a/)
    await panel.press('Edit')
    expect(panel.detail()).toContain('has none yet')
  })

  test('ends with the panel, and is not what a held entry gets back', async () => {
    const { app, client, requests } = await edited()
    await panel.press('Hold loading')
    await panel.press('Release')
    expect(client.getData('/a')).toEqual([{ id: 1, name: 'real' }])
    await step(() => requests[1].answer(['real']))
    await panel.press('Edit')
    await panel.fill('data as JSON', '["edited"]')
    await panel.press('Save')
    await app.removePanel()
    expect(app.text()).toContain('real')
  })
})
