// Finds, from the types, the property names that nothing outside the library can see, and so may be shortened.
import ts from 'typescript'

/** Read by the runtime, on objects whose types do not say so. */
const PROTOCOLS = ['handleEvent', 'toJSON', 'toString', 'valueOf', 'then', 'constructor']

function walk(node, visit) {
  visit(node)
  ts.forEachChild(node, (child) => walk(child, visit))
}

const isMember = (node) => ts.isTypeElement(node) || ts.isClassElement(node)

/** Every name in the types that `roots` lead to, at any depth. */
function namesReachedFrom(roots, checker, isOwn) {
  const names = new Set()
  const declarations = new Set()
  const follow = (symbol) => {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
    for (const declaration of target?.declarations ?? []) if (isOwn(declaration)) declarations.add(declaration)
  }
  // Bodies and initial values are no part of a type, but for the type that a value is cast to.
  const visit = (node) => {
    if (ts.isBlock(node) || ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private) return
    if (ts.isAsExpression(node)) return visit(node.type)
    if (isMember(node) && node.name) names.add(node.name.text)
    if (ts.isParameterPropertyDeclaration(node, node.parent)) names.add(node.name.text)
    if (ts.isTypeReferenceNode(node)) follow(checker.getSymbolAtLocation(node.typeName))
    if (ts.isTypeQueryNode(node)) follow(checker.getSymbolAtLocation(node.exprName))
    if (ts.isExpressionWithTypeArguments(node)) follow(checker.getSymbolAtLocation(node.expression))
    ts.forEachChild(node, (child) => void (node.type && child === node.initializer ? 0 : visit(child)))
  }
  roots.forEach(follow)
  declarations.forEach(visit)
  return names
}

/** The properties of that name in a type, or in any part of a union. */
function propertiesOf(type, name, checker) {
  if (!type || !name) return []
  const parts = type.isUnion() ? type.types : [type]
  return parts.flatMap((part) => checker.getApparentType(part).getProperty(name) ?? [])
}

/** Where a node names a property: that name, and the properties that it stands for. */
function usageOf(node, checker) {
  const { name, parent } = node
  if (ts.isPropertyAccessExpression(node))
    return [name.text, propertiesOf(checker.getTypeAtLocation(node.expression), name.text, checker)]
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(parent) && !node.dotDotDotToken) {
    const { text } = node.propertyName ?? name
    return [text, propertiesOf(checker.getTypeAtLocation(parent), text, checker)]
  }
  if (parent && ts.isObjectLiteralExpression(parent) && name) {
    const expected = checker.getContextualType(parent)
    // With nothing expected of it, an object is a local value, whose fields are judged where they are read.
    if (!expected) return
    return [name.text, propertiesOf(expected, name.text, checker)]
  }
  if (ts.isClassElement(node) && name) {
    const inherited = (parent.heritageClauses ?? []).flatMap(({ types }) => [...types])
    const found = inherited.flatMap((type) => propertiesOf(checker.getTypeAtLocation(type), name.text, checker))
    if (found.length) return [name.text, found]
  }
}

/**
 * A name is private if a class or a named type of ours declares it, and it never stands for anything else. So it is in
 * no public type, no type tagged `@external` (one that is stored or posted), no type of a runtime or a dependency, and no string.
 * @returns {{ names: string[], others: Set<string> }} the private names, most used first, and all that stay
 */
export function privateNames(program, entries) {
  const checker = program.getTypeChecker()
  const isOwn = (node) => !node.getSourceFile().isDeclarationFile
  const files = program.getSourceFiles().filter(isOwn)
  const roots = entries.flatMap((entry) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))),
  )
  const isNamedType = (node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)
  const declared = new Set()
  const kept = new Set(PROTOCOLS)
  const uses = new Map()

  for (const file of files) {
    walk(file, (node) => {
      if (isNamedType(node) && ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'external'))
        roots.push(checker.getSymbolAtLocation(node.name))
      const isField =
        (isMember(node) && node.name) || (node.parent && ts.isParameterPropertyDeclaration(node, node.parent))
      if (isField && ts.findAncestor(node, (outer) => isNamedType(outer) || ts.isClassLike(outer)))
        declared.add(node.name.text)
      if (ts.isStringLiteralLike(node) && !ts.isLiteralTypeNode(node.parent)) kept.add(node.text)
      // A table that is looked up by a name that is known only at run time.
      if (ts.isElementAccessExpression(node))
        for (const { name } of checker.getTypeAtLocation(node.expression).getProperties()) kept.add(name)

      if (ts.isObjectLiteralElement(node) && node.name?.text?.length < 3) kept.add(node.name.text)

      const [name, properties] = usageOf(node, checker) ?? []
      if (!name) return
      uses.set(name, (uses.get(name) ?? 0) + 1)
      // A cast to a type literal is how the source reads what a runtime or a framework has put on an object.
      const isCast = (declaration) => ts.isAsExpression(declaration.parent.parent)
      const isOurs = ({ declarations }) =>
        declarations?.length && declarations.every((one) => isOwn(one) && !isCast(one))
      if (!properties.length || !properties.every(isOurs)) kept.add(name)
    })
  }

  const seen = namesReachedFrom(roots, checker, isOwn)
  const names = [...declared].filter((name) => /^[a-z]\w+$/i.test(name ?? '') && !kept.has(name) && !seen.has(name))
  const others = new Set([...kept, ...seen, ...declared, ...uses.keys()])
  names.sort((one, other) => (uses.get(other) ?? 0) - (uses.get(one) ?? 0) || (one < other ? -1 : 1))
  return { names, others }
}
