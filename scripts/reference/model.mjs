// Has TypeDoc read the source, and answers questions about what it found.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { Application, Converter, ReflectionKind } from 'typedoc'
import ts from 'typescript'
import { root } from '../root.mjs'

const UNEXPORTED = 'unexported'

/** The syntax behind each declaration and signature. It is shorter than TypeDoc's types, which have their aliases expanded. */
export const syntaxOf = new WeakMap()

/** Each entry in the manifest's `exports`, with the source file that Rollup builds it from. */
export function entriesOfPackage() {
  const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const [{ input }] = createRequire(import.meta.url)('../../rollup.config.js')
  return Object.entries(exports)
    .filter(([, target]) => target.import)
    .map(([path, target]) => ({
      name: name + path.slice(1),
      source: join(root, input[target.import.default.match(/([\w-]+)\.mjs$/)[1]]),
    }))
}

/**
 * Gives each entry its `items`, and the names that it takes from another entry as `borrowed`. `typesUsedBy` gives
 * the types that a declaration names, exported or not. `warnings` are TypeDoc's own, such as a `{@link}` that leads nowhere.
 */
export async function readSource(entries, tsconfig) {
  const app = await Application.bootstrapWithPlugins({
    tsconfig,
    entryPoints: entries.map(({ source }) => source),
    plugin: ['typedoc-plugin-missing-exports'],
    internalModule: UNEXPORTED,
    alwaysCreateEntryPointModule: true,
    excludeExternals: true,
    skipErrorChecking: true,
    disableGit: true,
    sourceLinkTemplate: '{path}',
    readme: 'none',
    logLevel: 'Warn',
    sort: ['source-order'],
    jsDocCompatibility: { exampleTag: true, defaultTag: false },
    validation: { notExported: false },
  })
  const warnings = []
  let checker
  app.logger.warn = app.logger.error = app.logger.validationWarning = (text) => warnings.push(text)
  app.converter.on(
    Converter.EVENT_CREATE_SIGNATURE,
    (_context, signature, node) => node && syntaxOf.set(signature, node),
  )
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, item) => {
    checker = context.checker
    const node = context.getSymbolFromReflection(item)?.declarations?.[0]
    if (node) syntaxOf.set(item, node)
  })
  const project = await app.convert()
  if (!project) throw new Error(warnings.join('\n'))
  app.validate(project)

  const modules = project.getReflectionsByKind(ReflectionKind.Module)
  const exportsOf = ({ source }) =>
    modules
      .find(({ name, sources }) => name !== UNEXPORTED && sources[0].fullFileName === source)
      .children.filter(({ name }) => name !== UNEXPORTED)
      .map((child) => (child.isReference() ? child.getTargetReflectionDeep() : child))
  const lists = entries.map(exportsOf)

  /** The first entry that has the item, passing over one that holds the whole of another, as the main entry does. */
  function homeOf(item) {
    const holders = lists.filter((list) => list.includes(item))
    return holders.find(
      (list) => !holders.some((other) => other.length < list.length && other.every((each) => list.includes(each))),
    )
  }

  const declared = new Map(modules.flatMap(({ children }) => children).map((item) => [syntaxOf.get(item), item]))
  function typesNamedIn(node, found = new Set()) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    const target = symbol && (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
    const item = target && declared.get(target.declarations?.[0])
    if (item) found.add(item.isReference() ? item.getTargetReflectionDeep() : item)
    ts.forEachChild(
      node,
      (child) => void (child === node.body || child === node.initializer || typesNamedIn(child, found)),
    )
    return found
  }

  return {
    entries: entries.map((entry, index) => ({
      ...entry,
      items: lists[index].filter((item) => homeOf(item) === lists[index]),
      borrowed: lists[index].filter((item) => homeOf(item) !== lists[index]),
    })),
    typesUsedBy: (item) =>
      [item, ...signaturesOf(item)]
        .flatMap((each) => (syntaxOf.has(each) ? [...typesNamedIn(syntaxOf.get(each))] : []))
        .filter((each) => isType(each) || isClass(each)),
    warnings,
  }
}

export const isType = (item) => item.kindOf([ReflectionKind.Interface, ReflectionKind.TypeAlias])
export const isClass = (item) => item.kindOf(ReflectionKind.Class)

/** The overloads of a function, of a method, or of a constant whose type can be called. */
export function signaturesOf(item) {
  const holder = item.kindOf(ReflectionKind.Variable) ? (item.type.declaration ?? item.type.reflection) : item
  return holder?.signatures ?? []
}

/** The hover docs of an export or a field. TypeDoc keeps those of a function on its first signature. */
export function docsOf(item) {
  const own = item.signatures ?? item.type?.declaration?.signatures
  const comment = item.comment ?? own?.[0].comment
  const textOf = (parts = []) =>
    parts
      .map(({ text }) => text)
      .join('')
      .trim()
  return {
    summary: textOf(comment?.summary),
    fallback: textOf(comment?.getTag('@default')?.content).replace(/\s+/g, ' '),
    examples: (comment?.getTags('@example') ?? []).map(({ content }) =>
      textOf(content).replace(/^```\w*\n|\n```$/g, ''),
    ),
  }
}
