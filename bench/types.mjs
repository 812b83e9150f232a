// Counts the type instantiations that the same calls to GitHub's API cost with fetchwell and with openapi-fetch.
// It fails if fetchwell's are more.
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { STRICT_APP } from '../__tests__/package/support/compiler-options.mjs'
import { createProject } from '../__tests__/package/support/project.mjs'
import { githubDocument, typesOf } from '../scripts/openapi-types.mjs'
import { pack } from '../scripts/pack.mjs'
import { root } from '../scripts/root.mjs'
import { table } from './table.mjs'
import { versionsOf } from './versions.mjs'

const document = githubDocument()
const follow = (item) => (item.$ref ? document.components.parameters[item.$ref.split('/').pop()] : item)

/** Every operation that can be called with plain params alone, so that the calls need no examples. */
const operations = Object.entries(document.paths).flatMap(([path, item]) =>
  Object.entries(item).flatMap(([method, { parameters = [], requestBody, responses }]) => {
    const required = parameters.map(follow).filter((parameter) => parameter.required)
    const isPlain = ({ in: place, schema }) => place === 'path' && /string|integer/.test(schema.type) && !schema.enum
    if (!responses || requestBody?.required || !required.every(isPlain)) return []
    const params = Object.fromEntries(required.map(({ name, schema }) => [name, schema.type === 'string' ? 'a' : 1]))
    return { method: method.toUpperCase(), path, params: required.length ? JSON.stringify(params) : undefined }
  }),
)

const LIBRARIES = {
  fetchwell: {
    head: `import { createClient } from 'fetchwell/core'
      import { openapi } from 'fetchwell/openapi'
      const client = createClient()
      const api = openapi<paths>()`,
    call: ({ method, path, params }) =>
      `client.${method === 'GET' ? 'fetch' : 'run'}(api('${method} ${path}')(${params ? `{ params: ${params} }` : ''}))`,
  },
  'openapi-fetch': {
    head: `import createClient from 'openapi-fetch'
      const client = createClient<paths>()`,
    call: ({ method, path, params }) =>
      `client.${method}('${path}'${params ? `, { params: { path: ${params} } }` : ''})`,
  },
}

const project = createProject({ borrow: true })
cpSync(pack().installed, join(project.folder, 'node_modules/fetchwell'), { recursive: true })
project.write('github.d.ts', await typesOf(document))
project.write(
  'tsconfig.json',
  JSON.stringify({ compilerOptions: { ...STRICT_APP, skipLibCheck: true }, files: ['main.ts'] }),
)

async function instantiations({ head, call }, count) {
  const calls = Array.from({ length: count }, (_, index) => {
    const operation = operations[Math.floor((index * operations.length) / count)]
    return `export async function call${index}() {
      const { data, error } = await ${call(operation)}
      return error ? [error] : [data]
    }`
  })
  project.write('main.ts', ["import type { paths } from './github'", head, ...calls].join('\n'))
  const { stdout } = await project.run(join(root, 'node_modules/.bin/tsc'), ['-p', '.', '--extendedDiagnostics'])
  return Number(/Instantiations:\s+(\d+)/.exec(stdout)[1])
}

const rows = []
for (const count of [1, 10, 100]) {
  const own = await instantiations(LIBRARIES.fetchwell, count)
  const peer = await instantiations(LIBRARIES['openapi-fetch'], count)
  rows.push([count, own.toLocaleString('en'), peer.toLocaleString('en'), (own / peer).toFixed(2)])
  if (own > peer) process.exitCode = 1
}
console.log(table(['Operations called', ...Object.keys(LIBRARIES), 'Ratio'], rows))
console.log(`\n${versionsOf(['typescript', 'openapi-fetch', 'openapi-typescript', '@octokit/openapi'])}`)
