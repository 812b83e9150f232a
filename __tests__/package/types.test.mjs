import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { before, describe, it } from 'node:test'
import { pack } from '../../scripts/pack.mjs'
import { STRICT_APP } from './support/compiler-options.mjs'
import { EXPORTS } from './support/contract.mjs'
import { createProject, pinned } from './support/project.mjs'

const EVERY_ENTRY = Object.keys(EXPORTS)
  .map((entry, index) => `export * as entry${index} from '${entry}'\n`)
  .join('')

const AS_NODE = { module: 'Node16', moduleResolution: 'Node16', skipLibCheck: false }

/** A project with the tarball and `packages` installed, and the ways to compile in it. */
function projectWith(...packages) {
  const project = createProject({ borrow: true })
  before(() => project.install('--legacy-peer-deps', pack().tarball, ...packages))

  function compile(files, options) {
    project.write('tsconfig.json', JSON.stringify({ compilerOptions: { ...STRICT_APP, ...options }, files }))
    return project.run('node_modules/.bin/tsc', ['-p', '.', '--pretty', 'false'])
  }

  return {
    compileAsBothFormats(text, options) {
      const files = ['main.mts', 'main.cts']
      for (const file of files) project.write(file, text)
      return compile(files, { ...AS_NODE, ...options })
    },
    compileTypeTests(options) {
      project.copy('__tests__/types', 'types')
      const files = readdirSync(join(project.folder, 'types')).filter((name) => /(?<!\.d)\.tsx?$/.test(name))
      assert.notEqual(files.length, 0, '__tests__/types holds no test')
      // They import other libraries too, whose declarations are not ours to answer for.
      return compile(
        files.map((name) => `types/${name}`),
        { skipLibCheck: true, ...options },
      )
    },
  }
}

for (const version of ['5.4', '6.0', 'latest']) {
  describe(`TypeScript ${version}`, () => {
    const { compileAsBothFormats, compileTypeTests } = projectWith(`typescript@${version}`)

    it('finds no error inside the published declarations, as ESM or as CommonJS', () =>
      compileAsBothFormats(EVERY_ENTRY, { exactOptionalPropertyTypes: true }))

    it("finds none in those of fetchwell/core with Node's types and no DOM", () =>
      compileAsBothFormats("export * from 'fetchwell/core'", { lib: ['ES2022'], types: ['node'] }))

    it('compiles the type tests under strict, and can write their declarations', () =>
      compileTypeTests({ noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: '.', outDir: 'out' }))
  })
}

for (const version of [17, 18]) {
  describe(`the types of React ${version}`, () => {
    const { compileAsBothFormats, compileTypeTests } = projectWith(pinned('typescript'), `@types/react@${version}`)

    it('fit the published declarations', () => compileAsBothFormats(EVERY_ENTRY))

    it('compile the type tests', () => compileTypeTests())
  })
}
