import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import ts from 'typescript'
import { pack } from '../../scripts/pack.mjs'
import { root } from '../../scripts/root.mjs'
import { run } from './support/project.mjs'

const { installed, tarball } = pack()
const read = (path) => readFileSync(join(installed, path), 'utf8')
const manifest = JSON.parse(read('package.json'))
const files = readdirSync(installed, { recursive: true })
const isForServerComponents = (path) => /react-server\W/.test(path)
const scripts = files.filter((path) => /\.[cm]?js$/.test(path) && !isForServerComponents(path))

const importsOf = (path) => ts.preProcessFile(read(path), true, true).importedFiles.map(({ fileName }) => fileName)
const formatsOf = (entry) => ['import', 'require'].map((format) => manifest.exports[entry][format].default)
const isClientModule = (path) => /^(['"]use strict['"];?\s*)?['"]use client['"]/.test(read(path))

function reachableFrom(entry) {
  const reached = new Set(formatsOf(entry))
  for (const path of reached) {
    for (const name of importsOf(path)) if (name.startsWith('.')) reached.add(join(dirname(path), name))
  }
  return [...reached]
}

test("the React entries begin with 'use client'", () => {
  const unmarked = ['.', './entities', './devtools', './devtools/production']
    .flatMap(formatsOf)
    .filter((path) => !isClientModule(path))
  assert.deepEqual(unmarked, [])
})

test('a server component gets a file that only imports its entry by name, so that a page has one build', () => {
  const entries = Object.keys(manifest.exports).filter((entry) => manifest.exports[entry].import)
  for (const entry of entries.filter((entry) => formatsOf(entry).some(isClientModule))) {
    const path = manifest.exports[entry]['react-server']
    assert.deepEqual([isClientModule(path), importsOf(path)], [true, [join('fetchwell', entry)]])
  }
})

test("nothing that fetchwell/core loads is marked 'use client'", () => {
  assert.deepEqual(reachableFrom('./core').filter(isClientModule), [])
})

test("nothing that fetchwell/streams loads is marked 'use client', so a server can define a stream", () => {
  assert.deepEqual(reachableFrom('./streams').filter(isClientModule), [])
})

test('the code imports React and its two dependencies, and no other package', () => {
  const packages = scripts.flatMap(importsOf).filter((name) => !name.startsWith('.'))
  assert.deepEqual(
    new Set(packages.map((name) => name.split('/')[0])),
    new Set(['react', 'eventsource-parser', 'use-sync-external-store']),
  )
  assert.deepEqual(Object.keys(manifest.dependencies), ['eventsource-parser', 'use-sync-external-store'])
  assert.deepEqual(Object.keys(manifest.peerDependencies), ['react'])
})

test('every script has a source map that holds its sources', () => {
  const mapped = scripts.flatMap((path) => {
    const [, name] = read(path).match(/\/\/# sourceMappingURL=(\S+)\s*$/) ?? assert.fail(`${path} names no source map`)
    const { sources, sourcesContent } = JSON.parse(read(join(dirname(path), name)))
    sources.forEach((source, index) => assert.ok(sourcesContent?.[index], `${name} lacks the text of ${source}`))
    return sources
  })
  assert.ok(mapped.some((source) => /\bsrc\/.*\.ts$/.test(source)))
})

test('the published declarations never say any', () => {
  const declarations = files.filter((path) => /\.d\.m?ts$/.test(path))
  const saysAny = (node) => node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, saysAny)
  const parse = (text) => ts.createSourceFile('file.d.ts', text, ts.ScriptTarget.Latest)
  assert.ok(declarations.length > 0 && saysAny(parse('declare function load(): Promise<any>')))
  assert.deepEqual(
    declarations.filter((path) => saysAny(parse(read(path)))),
    [],
  )
})

test('the tarball holds the build, the manifest, the docs and the licence', () => {
  assert.deepEqual(readdirSync(installed).sort(), [
    'CHANGELOG.md',
    'CONTRIBUTING.md',
    'LICENSE',
    'README.md',
    'dist',
    'docs',
    'package.json',
  ])
})

test('publint has nothing to say', async () => {
  const [{ publint }, { formatMessage }] = await Promise.all([import('publint'), import('publint/utils')])
  const { messages } = await publint({ pkgDir: installed, pack: false, level: 'suggestion' })
  assert.deepEqual(
    messages.map((message) => formatMessage(message, manifest)),
    [],
  )
})

test('@arethetypeswrong/cli finds no problem in any resolution mode', async () => {
  await run('node_modules/.bin/attw', [tarball, '--no-definitely-typed', '--format', 'ascii'], { cwd: root })
})
