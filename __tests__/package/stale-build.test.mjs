import assert from 'node:assert/strict'
import { rmSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { isBuilt } from '../../examples/shared/library.mjs'
import { createProject } from './support/project.mjs'

function builtProject() {
  const project = createProject()
  const date = (time, paths) => paths.forEach((path) => utimesSync(join(project.folder, path), time, time))
  const outputs = ['dist/index.mjs', 'dist/index.d.ts']
  for (const path of ['src/core/cache.ts', ...outputs]) project.write(path, '')
  date(1000, ['package.json', 'src', 'src/core', 'src/core/cache.ts'])
  date(2000, outputs)
  return project
}

const CHANGES = {
  'a source is edited': ({ write }) => write('src/core/cache.ts', 'export {}'),
  'a source is deleted': ({ folder }) => rmSync(join(folder, 'src/core/cache.ts')),
  'the manifest is edited': ({ write }) => write('package.json', '{}'),
  'the last build was cut short': ({ folder }) => rmSync(join(folder, 'dist/index.d.ts')),
}

for (const [name, change] of Object.entries(CHANGES)) {
  test(`the examples build the library again when ${name}`, () => {
    const project = builtProject()
    assert.equal(isBuilt(project.folder), true)
    change(project)
    assert.equal(isBuilt(project.folder), false)
  })
}
