import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import * as main from 'fetchwell'
import * as entities from 'fetchwell/entities'
import * as plugins from 'fetchwell/plugins'
import { readPage, root } from './blocks'

const manual = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)

const prose = (page) => readPage(page).replace(/^```[\s\S]*?^```$/gm, '')
const linksIn = (page) => [...prose(page).matchAll(/\]\((?!\w+:)([^)]+)\)/g)].map(([, link]) => link)
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replace(/ /g, '-')
const anchorsIn = (page) => [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading))

test('every link leads to a file and a heading that exist', () => {
  const broken = ['README.md', 'CONTRIBUTING.md', ...manual].flatMap((page) =>
    linksIn(page)
      .filter((link) => {
        const [path, anchor] = link.split('#')
        const target = path ? join(dirname(page), path) : page
        return !existsSync(join(root, target)) || (anchor && !anchorsIn(target).includes(anchor))
      })
      .map((link) => `${page}: ${link}`),
  )
  expect(broken).toEqual([])
})

test('the README links to every page', () => {
  expect(linksIn('README.md')).toEqual(expect.arrayContaining(manual))
})

test('each export is listed once, with a page that covers it', () => {
  const rows = [...readPage('docs/exports.md').matchAll(/^\| (`.*?) +\| \[.*\]\((.*)\)/gm)]
  const listed = rows.flatMap(([, names, page]) => names.match(/\w+/g).map((name) => ({ name, page })))

  expect(listed.map(({ name }) => name).sort()).toEqual(Object.keys({ ...main, ...entities, ...plugins }).sort())
  expect(listed.filter(({ name, page }) => !new RegExp(`\\b${name}\\b`).test(readPage(`docs/${page}`)))).toEqual([])
})
