// Prints each entry's export names, and whether two entries that export one name export one value.
import { createRequire } from 'node:module'

const [format, ...entries] = process.argv.slice(2)
const load = format === 'require' ? createRequire(import.meta.url) : (name) => import(name)
const modules = await Promise.all(entries.map((entry) => load(entry)))

const names = Object.fromEntries(entries.map((entry, index) => [entry, Object.keys(modules[index]).sort()]))
const copiesOf = (name) => new Set(modules.filter((module) => name in module).map((module) => module[name])).size
const duplicated = [...new Set(Object.values(names).flat())].filter((name) => copiesOf(name) > 1)
console.log(JSON.stringify({ names, duplicated }))
