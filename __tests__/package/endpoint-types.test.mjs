import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, it } from 'node:test'
import { exampleDocuments, githubDocument, typesOf } from '../../scripts/openapi-types.mjs'
import { projectWithCompiler } from './support/compilers.mjs'
import { operationChecks } from './support/operation-checks.mjs'

const MAX_MESSAGE_LINES = 8

const documents = []
for (const [name, document] of [['github', githubDocument()], ...exampleDocuments()]) {
  documents.push({ name, types: await typesOf(document), ...operationChecks(name, document) })
}

for (const version of ['5.4', 'latest']) {
  describe(`TypeScript ${version}`, () => {
    const project = projectWithCompiler(version)
    project.copy('__tests__/types', 'types')
    const linesOf = (file) => readFileSync(join(project.folder, file), 'utf8').split('\n')

    it('refuses each mistake with one short message that names it, and lists no overloads', async () => {
      const files = readdirSync(join(project.folder, 'types/mistakes')).map((name) => `types/mistakes/${name}`)
      const expected = new Map(
        files.flatMap((file) =>
          linesOf(file).flatMap((line, index) => {
            const [, words] = line.split(' // says: ')
            return words ? [[`${file}:${index + 1}`, words]] : []
          }),
        ),
      )
      const errors = (await project.errorsIn(files)).map(({ file, line, message }) => ({
        place: `${file}:${line}`,
        message,
      }))
      assert.notEqual(expected.size, 0)
      assert.deepEqual(errors.map(({ place }) => place).sort(), [...expected.keys()].sort())

      const isClear = ({ place, message }) =>
        message.includes(expected.get(place)) &&
        !/Overload \d+ of/.test(message) &&
        message.split('\n').length <= MAX_MESSAGE_LINES
      assert.deepEqual(
        errors.filter((error) => !isClear(error)),
        [],
      )
    })

    it('can write the declarations of a module that imports only fetchwell/openapi, or only fetchwell/core', async () => {
      const modules = {
        'api.ts': `import { openapi } from 'fetchwell/openapi'
          import type { paths } from './types/support-paths'
          const api = openapi<paths>()
          export const all = [api('POST /pet'), api('GET /pet', { query: { limit: 1 } }), api('GET /pet/{petId}')({ params: { petId: 1 } })] as const`,
        'core.ts': `import { endpoint, infinite } from 'fetchwell/core'
          export const list = infinite(endpoint<string, void, { 404: string }>('/a'), { getNext: () => null })
          export const calls = [list(), endpoint('/:id')({ params: { id: 1 } })] as const`,
      }
      for (const [file, text] of Object.entries(modules)) {
        project.write(file, text)
        const emit = { noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: '.', outDir: 'out' }
        assert.deepEqual(await project.errorsIn([file], emit), [])
      }
    })

    it("types every operation of GitHub's document and of ReadMe's examples as the document says", async (t) => {
      for (const { name, types, text } of documents) {
        project.write(`${name}.d.ts`, types)
        project.write(`${name}.check.ts`, text)
      }
      const total = documents.reduce((sum, { count }) => sum + count, 0)
      assert.ok(total > 1000, `Only ${total} operations were found`)
      t.diagnostic(`${total} operations in ${documents.length} documents`)
      const errors = await project.errorsIn(documents.map(({ name }) => `${name}.check.ts`))
      assert.deepEqual(
        errors.map(({ file, line, message }) => `${file}: ${linesOf(file)[line - 1]}\n${message}`),
        [],
      )
    })
  })
}
