import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { before, describe, it } from 'node:test'
import { pack } from '../../scripts/pack.mjs'
import { STRICT_APP } from './support/compiler-options.mjs'
import { EXPORTS } from './support/contract.mjs'
import { createProject } from './support/project.mjs'

const EVERY_ENTRY = Object.keys(EXPORTS)
  .map((entry, index) => `export * as entry${index} from '${entry}'\n`)
  .join('')

for (const version of ['5.4', '6.0', 'latest']) {
  describe(`TypeScript ${version}`, () => {
    const project = createProject({ borrow: true })

    function compile(files, options) {
      project.write('tsconfig.json', JSON.stringify({ compilerOptions: { ...STRICT_APP, ...options }, files }))
      return project.run('node_modules/.bin/tsc', ['-p', '.', '--pretty', 'false'])
    }

    before(() => project.install('--legacy-peer-deps', pack().tarball, `typescript@${version}`))

    it('finds no error inside the published declarations, as ESM or as CommonJS', async () => {
      const files = ['entries.mts', 'entries.cts']
      for (const file of files) project.write(file, EVERY_ENTRY)
      await compile(files, { module: 'Node16', moduleResolution: 'Node16', skipLibCheck: false })
    })

    it('compiles the type tests under strict', async () => {
      project.copy('__tests__/types', 'types')
      const files = readdirSync(join(project.folder, 'types')).filter((name) => /(?<!\.d)\.tsx?$/.test(name))
      assert.notEqual(files.length, 0, '__tests__/types holds no test')
      // They import other libraries too, whose declarations are not ours to answer for.
      await compile(
        files.map((name) => `types/${name}`),
        { skipLibCheck: true },
      )
    })
  })
}
