import assert from 'node:assert/strict'
import { before, describe, test } from 'node:test'
import { compileApp, launch } from './hermes/engine.mjs'

describe('on Hermes', () => {
  let script
  before(async () => (script = await compileApp()))

  function run(scenario, disk) {
    const device = launch(script, scenario, disk)
    assert.ifError(device.failure)
    // A device has one page, so the outbox's warning about tabs is harmless.
    assert.deepEqual(
      device.complaints.filter((text) => !text.includes('no Web Locks')),
      [],
    )
    return { ...device, lines: device.requests.map(({ method, url }) => `${method} ${new URL(url).pathname}`) }
  }

  test("the engine is Hermes, with no Symbol.asyncIterator, and the fetch is React Native's", () => {
    assert.deepEqual(run('engine').result, ['0.12.0', 'undefined', true])
  })

  test('a component follows a store, whose methods are bound', () => {
    assert.deepEqual(run('store').result, ['a', 'a,b'])
  })

  test("a hook loads, and an update shows its guess and then the server's data", () => {
    const { result, lines } = run('update')
    assert.deepEqual(result, ['Loading', 'Zoë', 'Zoë,New', 'Zoë,New!'])
    assert.deepEqual(lines, ['GET /notes', 'POST /notes', 'GET /notes'])
  })

  test("a task's stream grows on screen", () => {
    assert.deepEqual(run('stream').result, ['Waiting', 'One', 'One two'])
  })

  test('what persist has stored shows in the next launch, with no request', () => {
    const first = run('persist')
    const second = run('persist', first.disk)
    assert.deepEqual([first.result, second.result, second.lines], [null, 'Zoë', []])
  })

  test('a write that is made offline is sent in the next launch under the same key, and in no later one', () => {
    const offline = run('queueOffline')
    assert.deepEqual(offline.result, [true, 1])
    const online = run('sendQueued', offline.disk)
    assert.deepEqual([online.result, online.lines], [0, ['POST /notes']])
    const [[tried], [sent]] = [offline.requests, online.requests]
    assert.match(sent.headers['idempotency-key'], /\w{8}/)
    assert.deepEqual(
      [sent.headers['idempotency-key'], sent.body],
      [tried.headers['idempotency-key'], { text: 'Later' }],
    )
    assert.deepEqual(run('sendQueued', online.disk).lines, [])
  })
})
