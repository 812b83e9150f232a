import assert from 'node:assert/strict'
import { once } from 'node:events'
import { eventually } from './eventually.mjs'

/** Waits for a server process to print its address, and stops the process when test `t` ends. */
export function addressOf(t, child) {
  let output = ''
  child.stdout.on('data', (chunk) => (output += chunk))
  child.stderr.on('data', (chunk) => (output += chunk))
  const exited = once(child, 'exit')
  t.after(async () => {
    child.kill()
    await exited
  })
  return eventually(() => {
    const address = output.match(/http:\/\/127\.0\.0\.1:\d+/)
    assert.ok(address, `the server prints its address, but its output was: ${output}`)
    return address[0]
  })
}
