// Prints types as the source has them, less comments and function bodies. Where it names none, TypeDoc's is used.
import { format } from 'prettier'
import ts from 'typescript'
import { isType, signaturesOf, syntaxOf } from './model.mjs'

const printer = ts.createPrinter({ removeComments: true })
const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())

function printCall(signature, beforeResult) {
  const { typeParameters, parameters, type } = syntaxOf.get(signature)
  const printParameter = ({ dotDotDotToken, name, questionToken, initializer, type }, index) =>
    `${dotDotDotToken ? '...' : ''}${name.text ?? 'props'}${questionToken || initializer ? '?' : ''}: ${type ? print(type) : signature.parameters[index].type}`
  const generics = typeParameters ? `<${typeParameters.map(print).join(', ')}>` : ''
  return `${generics}(${parameters.map(printParameter).join(', ')})${beforeResult} ${type ? print(type) : signature.type}`
}

/** Overloads that two hooks share are written in a generic interface. This fills in what one hook gives it. */
function withArguments(text, parameters = [], given = []) {
  const fill = (text, { name, default: fallback }, index) =>
    text.replace(new RegExp(`\\b${name.text}\\b`, 'g'), print(given[index] ?? fallback))
  return parameters.reduce(fill, text)
}

function printDeclaration(item) {
  const node = syntaxOf.get(item)
  if (isType(item)) return print(node).replace(/^export /, '')
  const type = node.type ?? node.initializer?.type
  const overloads = signaturesOf(item).filter((signature) => syntaxOf.has(signature))
  if (!overloads.length) return `const ${item.name}: ${type ? print(type) : item.type}`
  const text = overloads.map((signature) => `function ${item.name}${printCall(signature, ':')}`).join('\n')
  return withArguments(text, syntaxOf.get(overloads[0]).parent.typeParameters, type?.typeArguments)
}

/** The declaration of a type, a constant, or every overload of a function. */
export const declarationOf = (item) =>
  format(printDeclaration(item), { parser: 'typescript', semi: false, singleQuote: true, printWidth: 110 })

function alternativesOf(member) {
  // The last overload is the one that takes every source.
  if (member.signatures) return [printCall(member.signatures.at(-1), ' =>')]
  const type = syntaxOf.get(member)?.type
  return type ? (ts.isUnionTypeNode(type) ? type.types : [type]).map(print) : [String(member.type)]
}

/** The type of a field that each of `members` declares, as the states of a union each declare `status`. */
export function typeOf(members) {
  const isUndefined = (type) => Number(type === 'undefined')
  return [...new Set(members.flatMap(alternativesOf))]
    .sort((a, b) => isUndefined(a) - isUndefined(b))
    .join(' | ')
    .replace(/^(true \| false|false \| true)$/, 'boolean')
    .replace(/;\s*}/g, ' }')
    .replace(/(?<=\[)\s+|\s+(?=\])/g, '')
    .replaceAll('"', "'")
}
