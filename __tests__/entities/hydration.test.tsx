import { dehydrate, FetchProvider, Hydrate, hydrate } from 'fetchwell'
import { entity, table, useEntities, useEntity } from 'fetchwell/entities'
import { persist } from 'fetchwell/plugins'
import { renderToString } from 'react-dom/server'
import { ann, article, first, mountData, mountEntity, second, user } from '../fixtures/blog'
import { fakeTime, memoryStorage, network } from '../support/network'
import { pass, step, testFrom } from '../support/react'

const throughJson = (state) => JSON.parse(JSON.stringify(state))
const rename = (client, name) => step(() => table(user, client).updateOne({ id: 7, changes: { name } }))

async function loaded() {
  const net = network(
    {},
    ({ line }) => ({ 'GET /articles': [first, second], 'GET /me': ann })[line] ?? new Promise(() => {}),
  )
  await net.client.fetch('/articles', { normalize: article })
  await net.client.fetch('/me', { normalize: user })
  return net.client
}

test.each([
  ['as JSON', throughJson],
  ['as it is', (state) => state],
])('a state handed over %s comes back linked, to its new client alone', async (_, handOver) => {
  const server = await loaded()
  const { client, requests } = network()
  hydrate(client, handOver(dehydrate(server)))
  expect(mountEntity(client, article, 2).last).toEqual(second)
  const list = mountData(client, '/articles')
  await rename(server, 'Elsewhere')
  expect(list.last).toEqual([first, second])
  await rename(client, 'Anna')
  expect([list.last[0].author.name, client.getData('/me'), requests]).toEqual(['Anna', { id: 7, name: 'Anna' }, []])
})

test("an entity's pending patch is not dehydrated, in any entry", async () => {
  const client = await loaded()
  client.run('PUT /me', { optimistic: (patch) => patch(user.byId(7), (old) => ({ ...old, name: 'Pending' })) })
  expect(dehydrate(client).entries.map(({ data }) => data)).toEqual([[first, second], ann])
  expect(client.getData('/me')).toEqual({ id: 7, name: 'Pending' })
})

testFrom(18)('entities that change before a part of the page hydrates cause no mismatch', async () => {
  const { hydrateRoot } = await import('react-dom/client')
  const Names = () => <p>{`${useEntity(user, 7)?.name} of ${useEntities(user, (all) => all.length)}`}</p>
  const page = (client, state) => (
    <FetchProvider client={client}>
      <Hydrate state={state}>
        <Names />
      </Hydrate>
    </FetchProvider>
  )
  const state = throughJson(dehydrate(await loaded()))
  const container = document.createElement('div')
  // A server in a page warns about layout effects.
  const quiet = jest.spyOn(console, 'error').mockImplementation()
  container.innerHTML = renderToString(page(network().client, state))
  quiet.mockRestore()
  expect(container.textContent).toBe('Ann of 2')

  const { client } = network()
  hydrate(client, state)
  await rename(client, 'Anna')
  table(user, client).upsertOne({ id: 9 })
  const onRecoverableError = jest.fn()
  let root
  await step(() => (root = hydrateRoot(container, page(client, state), { onRecoverableError })))
  expect(onRecoverableError).not.toHaveBeenCalled()
  expect(container.textContent).toBe('Anna of 3')
  await step(() => root.unmount())
})

describe('persist', () => {
  beforeEach(fakeTime)

  async function storedBy(client, storage = memoryStorage()) {
    client.use(persist({ storage }))
    await pass(200)
    return storage
  }

  test('entities come back linked, with the changes that were confirmed and without those still pending', async () => {
    const old = await loaded()
    const storage = await storedBy(old)
    await rename(old, 'Anna')
    old.run('PUT /save', { optimistic: (patch) => patch(article.byId(1), (one) => ({ ...one, title: 'Pending' })) })
    table(article, old).removeOne(2)
    await pass(200)

    const { client } = network()
    client.use(persist({ storage }))
    expect(mountEntity(client, article, 1).renders[0]).toEqual({ ...first, author: { id: 7, name: 'Anna' } })
    await rename(client, 'Ann')
    expect([client.getData('/articles'), client.getData('/me')]).toEqual([[first], ann])
  })

  test('a slow storage replaces no newer copy and brings back nothing that was removed', async () => {
    const storage = await storedBy(await loaded())
    const { client } = network()
    client.use(persist({ storage: { ...storage, getItem: async (key) => storage.getItem(key) } }))
    table(user, client).upsertOne({ id: 7, name: 'Anna' })
    table(article, client).removeOne(2)
    await step()
    expect(client.getData('/articles')).toEqual([{ ...first, author: { id: 7, name: 'Anna' } }])
  })

  test('data is linked even if its entity is defined after the restore, and the newest copy wins', async () => {
    const stored = (key, age, name) => ({ key, at: Date.now() - age, data: { id: 1, name }, normalize: '"lazy"' })
    const entries = [stored('GET /newer', 10, 'New'), stored('GET /older', 20, 'Old')]
    const storage = memoryStorage({ fetchwell: JSON.stringify({ format: 1, entries }) })
    // A visit that never loads the entity's module must keep the link for the next one.
    await storedBy(network().client, storage)

    const { client } = network()
    client.use(persist({ storage }))
    const lazy = entity('lazy')
    expect(mountEntity(client, lazy, 1).renders[0]).toEqual({ id: 1, name: 'New' })
    expect(client.getData('/older')).toEqual({ id: 1, name: 'New' })
  })
})

test('hydrated data is linked to an entity that a later chunk defines', async () => {
  const { client } = network()
  const entries = [{ key: 'GET /late', data: [{ id: 1 }], at: 1, normalize: '"latecomers"' }]
  hydrate(client, { format: 1, id: 'late', entries })
  const hook = mountEntity(client, entity('latecomers'), 1)
  await step()
  expect(hook.last).toEqual({ id: 1 })
})
