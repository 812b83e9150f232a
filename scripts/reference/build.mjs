import fs from 'node:fs'
import { join } from 'node:path'
import { brokenLinks } from '../links.mjs'
import { faultsIn } from './faults.mjs'
import { readSource } from './model.mjs'
import { writePages } from './pages.mjs'

const FOLDER = 'docs/reference'

/**
 * Writes the reference of the project in `tree`. With `check` it writes nothing, and a page that would change is a fault.
 * @returns what is wrong, one sentence each
 */
export async function buildReference(tree, entries, { check }) {
  const source = await readSource(entries, join(tree, 'tsconfig.json'))
  const pages = await writePages(source)
  const folder = join(tree, FOLDER)
  if (!check) {
    fs.rmSync(folder, { recursive: true, force: true })
    fs.mkdirSync(folder, { recursive: true })
    for (const [name, text] of Object.entries(pages)) fs.writeFileSync(join(folder, name), text)
  }

  const present = fs.existsSync(folder) ? fs.readdirSync(folder) : []
  const isCurrent = (name) => present.includes(name) && fs.readFileSync(join(folder, name), 'utf8') === pages[name]
  const outdated = [...new Set([...present, ...Object.keys(pages)])].filter((name) => !isCurrent(name))
  return [
    ...faultsIn(source),
    ...outdated.map((name) => `${FOLDER}/${name} is out of date. Run npm run docs, and commit the result.`),
    ...brokenLinks(
      tree,
      present.map((name) => `${FOLDER}/${name}`),
    ).map((link) => `${link} is a broken link.`),
  ]
}
