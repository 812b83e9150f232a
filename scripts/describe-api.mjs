import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed })
const byName = (a, b) => a.name.localeCompare(b.name, 'en')
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node)
const section = (title, lines) => `## ${title}\n\n\`\`\`ts\n${lines.join('\n\n')}\n\`\`\``

function print(symbol) {
  const nodes = symbol.declarations.map(statementOf)
  return nodes.map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())).join('\n')
}

/** The declarations of the package in `folder`, as Markdown: each entry's exports, then the types they rest on. */
export function describeApi(folder) {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const entries = Object.entries(manifest.exports)
    .filter(([, target]) => target.import)
    .map(([path, target]) => ({ name: manifest.name + path.slice(1), file: join(folder, target.import.types) }))
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    { module: ts.ModuleKind.Node16, types: [] },
  )
  const checker = program.getTypeChecker()
  const resolve = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)

  const homes = new Map()
  const sections = entries.map(({ name: entry, file }) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    const lines = exported.sort(byName).map((alias) => {
      const symbol = resolve(alias)
      if (homes.has(symbol)) return `export { ${alias.name} } from '${homes.get(symbol)}';`
      homes.set(symbol, entry)
      return print(symbol) + (symbol.name === alias.name ? '' : `\nexport { ${symbol.name} as ${alias.name} };`)
    })
    return section(`\`${entry}\``, lines)
  })

  const isOurs = (node) => {
    const { parent } = statementOf(node)
    return parent && ts.isSourceFile(parent) && parent.fileName.startsWith(folder)
  }
  const reached = new Set(homes.keys())
  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    if (symbol && resolve(symbol).declarations?.some(isOurs)) reached.add(resolve(symbol))
    ts.forEachChild(node, visit)
  }
  // A Set's iterator also reaches what is added on the way.
  for (const symbol of reached) symbol.declarations.forEach(visit)

  const supporting = [...reached].filter((symbol) => !homes.has(symbol)).sort(byName)
  return [...sections, section('Not exported, but part of the types above', supporting.map(print))].join('\n\n')
}
