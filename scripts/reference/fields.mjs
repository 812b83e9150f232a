// The options of a hook are spread over overloads, intersections and conditional types. A reader wants one table.
import { docsOf, signaturesOf } from './model.mjs'

/** A name that starts with `~` only carries types for the compiler. */
const isPublic = ({ name }) => !name.startsWith('~')

/**
 * The fields that a value of a type can have, as `{ name, member, isOptional, scope }`. A name comes once for each
 * place that declares it. `scope` maps the type parameters in force to their arguments.
 */
function collect(type, scope) {
  const inAll = (types) => types.flatMap((each) => collect(each, scope))
  switch (type?.type) {
    case 'union':
    case 'intersection':
      return inAll(type.types)
    case 'tuple':
      return inAll(type.elements)
    case 'conditional':
      return inAll([type.trueType, type.falseType])
    case 'reflection':
      return declaredBy(type.declaration, scope)
    case 'indexedAccess':
      return collect(type.objectType, scope)
        .filter(({ name }) => name === type.indexType.value)
        .flatMap((field) => collect(field.member.type, field.scope))
    case 'reference':
      return collectNamed(type, scope)
    default:
      return []
  }
}

function collectNamed({ name, typeArguments = [], reflection, refersToTypeParameter }, scope) {
  if (refersToTypeParameter) return scope.has(name) ? collect(...scope.get(name)) : []
  const [subject, keys] = typeArguments
  if (name === 'NoInfer' || name === 'Readonly') return collect(subject, scope)
  if (name === 'Partial') return collect(subject, scope).map((field) => ({ ...field, isOptional: true }))
  if (name === 'Omit' || name === 'Pick') {
    const names = (keys.types ?? [keys]).flatMap((key) =>
      key.operator === 'keyof' ? collect(key.target, scope).map((field) => field.name) : key.value,
    )
    return collect(subject, scope).filter((field) => names.includes(field.name) === (name === 'Pick'))
  }
  if (!reflection) return []
  const given = (reflection.typeParameters ?? []).map(({ name }, index) => [name, [typeArguments[index], scope]])
  return declaredBy(reflection, new Map(given))
}

function declaredBy(declaration, scope) {
  const members = (declaration.children ?? []).filter((member) => isPublic(member) && member.name !== 'constructor')
  return [
    ...members.map((member) => ({ name: member.name, member, isOptional: member.flags.isOptional, scope })),
    ...collect(declaration.type, scope),
  ]
}

/** One row for each name. `members` are its declarations, and the first that has hover docs speaks for all. */
function merge(fields) {
  return [...new Set(fields.map(({ name }) => name))].map((name) => {
    const same = fields.filter((field) => field.name === name)
    const members = same.map(({ member }) => member)
    const documented = members.find((member) => docsOf(member).summary) ?? members[0]
    return { name, members, documented, isOptional: same.some(({ isOptional }) => isOptional), ...docsOf(documented) }
  })
}

const fieldsIn = (types) => merge(types.flatMap((type) => collect(type, new Map())))

/** The fields of an interface, a class or a type alias. */
export const fieldsOf = (item) => merge(declaredBy(item, new Map()))

/** What the overloads of a function take as options, a config or props. */
export function optionsOf(item) {
  const parameters = signaturesOf(item).flatMap(({ parameters = [] }) => parameters)
  return fieldsIn(
    parameters.filter(({ name }) => /^(options|config|props|__namedParameters)$/.test(name)).map(({ type }) => type),
  )
}

/** The fields of what a function returns. One that returns a single interface leaves that to the interface's section. */
export function resultOf(item) {
  const types = signaturesOf(item).map(({ type }) => type)
  return types.every((type) => type.reflection?.children) ? [] : fieldsIn(types)
}
