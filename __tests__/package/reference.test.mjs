import assert from 'node:assert/strict'
import { appendFileSync, cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, it, test } from 'node:test'
import { brokenLinks } from '../../scripts/links.mjs'
import { pack } from '../../scripts/pack.mjs'
import { codeBlocks, compileBlocks } from './support/code-blocks.mjs'
import { EXPORTS } from './support/contract.mjs'
import { createProject } from './support/project.mjs'

describe('in the installed package', () => {
  const { installed } = pack()
  const pages = readdirSync(installed, { recursive: true }).filter((path) => path.endsWith('.md'))
  const read = (page) => readFileSync(join(installed, page), 'utf8')
  const reference = pages.filter((page) => page.startsWith('docs/reference/'))

  it('every link leads to a file and a heading that are there too', () => {
    assert.ok(['README.md', 'CHANGELOG.md', 'docs/exports.md'].every((page) => pages.includes(page)))
    assert.deepEqual(brokenLinks(installed, pages), [])
  })

  it('the README leads to the reference', () => {
    assert.ok(read('README.md').includes('](docs/reference/README.md)'))
  })

  for (const page of ['docs/exports.md', 'docs/reference/README.md']) {
    it(`${page} names every entry and export`, () => {
      const names = Object.entries(EXPORTS).flatMap(([entry, names]) => [entry, ...names.map((name) => `\`${name}\``)])
      assert.deepEqual(
        names.filter((name) => !read(page).includes(name)),
        [],
      )
    })
  }

  it('the examples of the hover docs compile', () => {
    const project = createProject({ borrow: true })
    cpSync(installed, join(project.folder, 'node_modules/fetchwell'), { recursive: true })
    // An example leaves out its imports.
    const homes = new Map(Object.entries(EXPORTS).flatMap(([entry, names]) => names.map((name) => [name, entry])))
    const imports = [...homes].map(([name, entry]) => `declare const ${name}: typeof import('${entry}').${name}`)
    project.write('imports.d.ts', imports.join('\n'))
    project.copy('__tests__/types/reference-globals.d.ts', 'app.d.ts')

    const examples = reference
      .flatMap((page) => codeBlocks(page, read(page)))
      .filter(({ extension }) => extension === 'tsx')
    const mistake = { doc: 'mistake.md', line: 0, extension: 'tsx', code: "useFetch('/todos', { staleTim: 1 })" }
    const errors = compileBlocks(project, [...examples, mistake], ['imports.d.ts', 'app.d.ts'])
    assert.ok(examples.length > 50)
    assert.deepEqual(errors.slice(0, -1), [])
    assert.match(errors.at(-1), /^mistake\.md:1: /)
  })
})

const SAMPLE = `
/** What \`load\` takes. */
export interface Options {
  /**
   * How many times.
   * @default 3
   */
  tries?: number
}

/**
 * Loads.
 * @example load({ tries: 1 })
 */
export function load(options?: Options): void {}
`

const FLAWED = `${SAMPLE}
export const bare = 1

export interface Heir extends Options {}

/** Has a description, and nothing to copy. */
export function unshown(): void {}

interface Hidden {
  unexplained?: string
  /** A switch. */
  silent?: boolean
}

interface Overloads {
  (url: string, options?: Options): void
  (task: object, options?: Omit<Options, 'tries'> & Partial<Hidden>): void
}

/**
 * See {@link nowhere}, [a page](../gone.md) and [a heading](../exports.md#gone).
 * @example useThing('/a')
 */
export const useThing = (() => {}) as Overloads
`

test('npm run docs', async (t) => {
  const project = createProject()
  project.write('tsconfig.json', '{ "compilerOptions": { "strict": true, "lib": ["ES2022"], "types": [] } }')
  project.write('docs/exports.md', '# Exports\n')
  const entries = [{ name: 'sample', source: join(project.folder, 'index.ts') }]
  // TypeDoc's plugin can be loaded only once in a process.
  project.write(
    'build.mjs',
    `import { buildReference } from '${new URL('../../scripts/reference/build.mjs', import.meta.url)}'
    const faults = await buildReference(process.cwd(), ${JSON.stringify(entries)}, { check: process.argv[2] === 'true' })
    console.log(JSON.stringify(faults))`,
  )
  const build = async (check) => JSON.parse((await project.run('node', ['build.mjs', String(check)])).stdout)

  await t.test('accepts complete hover docs, and lists an option with its type and default', async () => {
    project.write('index.ts', SAMPLE)
    assert.deepEqual(await build(false), [])
    const page = readFileSync(join(project.folder, 'docs/reference/sample.md'), 'utf8')
    assert.ok(page.includes('| `tries` | `number` | `3` | How many times. |'))
  })

  await t.test('with --check, refuses a page that differs from the hover docs', async () => {
    appendFileSync(join(project.folder, 'docs/reference/sample.md'), 'More.\n')
    assert.match((await build(true)).join('\n'), /^docs\/reference\/sample\.md is out of date\.[^\n]*$/)
  })

  project.write('index.ts', FLAWED)
  const faults = (await build(false)).join('\n')
  const refusals = {
    'an export with no description': /index\.ts:\d+: bare has no description/,
    "an interface that has only its parent's description": /Heir has no description/,
    'an option with no description, in a later overload': /unexplained has no description/,
    'a switch with no default': /silent has no @default/,
    'a function with no example': /unshown has no @example/,
    'a link to a name that does not exist': /link to "nowhere"/,
    'a link to a page that does not exist': /gone\.md is a broken link/,
    'a link to a heading that does not exist': /exports\.md#gone is a broken link/,
  }
  for (const [flaw, message] of Object.entries(refusals))
    await t.test(`refuses ${flaw}`, () => assert.match(faults, message))
})
