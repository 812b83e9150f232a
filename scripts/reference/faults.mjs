import { fieldsOf, optionsOf, resultOf } from './fields.mjs'
import { docsOf, isClass, isType, signaturesOf, syntaxOf } from './model.mjs'

/** Leaving out a switch or a number always means something. Any other option may simply have no default. */
const needsDefault = ({ isOptional, documented }) =>
  isOptional && /^(boolean|number|false)( \||$)/.test(String(documented.type))

/** What the hover docs lack, one sentence each. */
export function faultsIn({ entries, warnings }) {
  const faults = new Set(warnings)
  const report = ({ sources, name }, text) =>
    faults.add(`${sources?.[0].fileName}:${sources?.[0].line}: ${name} ${text}`)

  for (const item of entries.flatMap(({ items }) => items)) {
    const { summary, examples } = docsOf(item)
    // TypeDoc lends an interface the description of the one that it extends.
    if (!summary || (isType(item) && !syntaxOf.get(item).jsDoc)) report(item, 'has no description.')
    if (!isType(item) && signaturesOf(item).length && !examples.length) report(item, 'has no @example.')

    const fields = isType(item) || isClass(item) ? fieldsOf(item) : resultOf(item)
    const options = [item, ...fields.map(({ documented }) => documented)].flatMap(optionsOf)
    for (const field of [...fields, ...options]) if (!field.summary) report(field.documented, 'has no description.')
    for (const option of options)
      if (needsDefault(option) && !option.fallback) report(option.documented, 'has no @default.')
  }
  return [...faults]
}
