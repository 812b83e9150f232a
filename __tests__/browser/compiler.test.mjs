import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { setUpBuild } from './support/build.mjs'
import { reactCompiler } from './support/reactCompiler.mjs'
import { describeTodos } from './todos/suite.mjs'

const { plugin, compiled, skipped } = reactCompiler()
const folder = setUpBuild('examples/todos', { mode: 'production', plugins: [plugin] })

test('the React Compiler rewrote every view and hook, and its output is in the bundle', () => {
  const script = readdirSync(join(folder, 'assets')).find((file) => file.endsWith('.js'))
  const bundle = readFileSync(join(folder, 'assets', script), 'utf8')
  const views = ['Board', 'Pages', 'Search', 'Feed', 'UserList', 'Report', 'TodoDetail', 'Controls', 'Notice']

  assert.deepEqual(skipped, [])
  for (const name of [...views, 'useAddTodo', 'useEditTodo', 'useDeleteTodo']) {
    assert.ok(compiled.has(name), `${name} was compiled`)
    assert.ok(new RegExp(`function ${name}\\(\\w*\\) {\\s+const \\$ = `).test(bundle), `${name} has a memo cache`)
  }
})

describeTodos('todos in production, built with the React Compiler', folder)
