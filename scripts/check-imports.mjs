// Fails if any files of src/ import each other in a circle, even if only for types.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import ts from 'typescript'
import { root } from './root.mjs'

const source = join(root, 'src')
const files = new Set(readdirSync(source, { recursive: true }).filter((path) => path.endsWith('.ts')))

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(source, file), 'utf8'))
  const paths = importedFiles.map(({ fileName }) => fileName).filter((name) => name.startsWith('.'))
  return paths.map((name) => {
    const path = join(dirname(file), name)
    const found = [`${path}.ts`, join(path, 'index.ts')].find((candidate) => files.has(candidate))
    if (!found) throw new Error(`${file} imports ${name}, which is no file of src/.`)
    return found
  })
}

const finished = new Set()
const circles = new Set()

function visit(file, trail) {
  if (trail.includes(file)) return circles.add([...trail.slice(trail.indexOf(file)), file].join(' -> '))
  if (finished.has(file)) return
  for (const next of importsOf(file)) visit(next, [...trail, file])
  finished.add(file)
}

for (const file of files) visit(file, [])
for (const circle of circles) console.error(`Import circle: ${circle}`)
console.log(`${files.size} files, ${circles.size} import circles.`)
process.exitCode = circles.size ? 1 : 0
