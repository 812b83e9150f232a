// Writes what TypeDoc found as Markdown: a page for each entry, an index, and a page of the types that are not exported.
import { anchorsFor } from '../links.mjs'
import { declarationOf, typeOf } from './declarations.mjs'
import { fieldsOf, optionsOf, resultOf } from './fields.mjs'
import { byName, groupsOf } from './groups.mjs'
import { docsOf, isClass, isType } from './model.mjs'

const NOTICE = '<!-- Written by `npm run docs` from the hover docs in src/. Edit those, not this page. -->'
const UNEXPORTED_PAGE = 'unexported-types.md'

const pageOf = ({ name }) => `${name.replace(/^[^/]+\//, '').replaceAll('/', '-')}.md`
const paragraphs = (...parts) => parts.flat(Infinity).filter(Boolean).join('\n\n')
const oneLine = (text) => text.replace(/\s+/g, ' ')
const code = (text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``)
/** Examples are marked `tsx` and declarations `ts`, which is how the test that compiles the examples tells them apart. */
const example = (text) => `\`\`\`tsx\n${text}\n\`\`\``

function table(heads, rows) {
  const line = (cells) => `| ${cells.map((cell) => oneLine(cell).replaceAll('|', '\\|')).join(' | ')} |`
  return [heads, heads.map(() => '---'), ...rows].map(line).join('\n')
}

function defaultOf({ fallback, isOptional }) {
  if (!isOptional) return 'required'
  return /^([\w.]+|'.*'|\[\])$/.test(fallback) && fallback !== 'none' ? code(fallback) : fallback || 'none'
}

const optionsTable = (options, head) =>
  table(
    [head, 'Type', 'Default', 'Description'],
    options
      .toSorted(byName)
      .map((option) => [code(option.name), code(typeOf([option.documented])), defaultOf(option), option.summary]),
  )

const fieldsTable = (fields, head) =>
  table(
    [head, 'Type', 'Description'],
    fields.map((field) => [
      code(field.name + (field.isOptional ? '?' : '')),
      code(typeOf(field.members)),
      field.summary,
    ]),
  )

/** @returns the text of each page, by file name */
export async function writePages({ entries, typesUsedBy }) {
  const exported = entries.flatMap(({ items }) => items)
  const reached = new Set(exported)
  // A Set's iterator also reaches what is added on the way.
  for (const item of reached) for (const type of typesUsedBy(item)) reached.add(type)
  const unexported = [...reached].slice(exported.length)

  const places = new Map()
  const layouts = [
    ...entries.map((entry) => ({ ...entry, page: pageOf(entry), groups: groupsOf(entry.items) })),
    { name: 'Types that are not exported', page: UNEXPORTED_PAGE, groups: groupsOf(unexported), borrowed: [] },
  ]
  for (const { name, page, groups } of layouts) {
    const headings = [{ name }, ...groups.flatMap(({ title, members }) => [{ name: title }, ...members])]
    anchorsFor(headings.map(({ name }) => name)).forEach((anchor, index) =>
      places.set(headings[index], `${page}#${anchor}`),
    )
  }
  const link = (item) => `[${code(item.name)}](${places.get(item)})`
  const links = (items) => items.map(link).join(', ')
  const contents = (groups) => groups.map(({ title, members }) => `- **${title}:** ${links(members)}`).join('\n')

  async function declaration(item) {
    if (isClass(item)) return []
    const text = await declarationOf(item)
    const used = [...new Set(typesUsedBy(item))].filter((type) => type !== item)
    return [`\`\`\`ts\n${text}\`\`\``, used.length && `See ${links(used.sort(byName))}.`]
  }

  async function section(item, isExported) {
    const { summary, examples } = docsOf(item)
    const opening = [`### ${item.name}`, summary, examples.map(example)]
    if (!isExported) return [opening, await declaration(item)]

    const hasFields = isType(item) || isClass(item)
    const fields = hasFields ? fieldsOf(item) : resultOf(item)
    const options = optionsOf(item)
    const areOptions = fields.some(({ fallback }) => fallback)
    const tables = [
      options.length && optionsTable(options, /^[A-Z]/.test(item.name) ? 'Prop' : 'Option'),
      fields.length &&
        (areOptions ? optionsTable(fields, 'Option') : fieldsTable(fields, hasFields ? 'Field' : 'Result')),
    ]
    const details = [...options, ...fields].flatMap(({ name, examples, documented }) => {
      const ownOptions = optionsOf(documented)
      if (!examples.length) return []
      return [`**${code(name)}**`, examples.map(example), ownOptions.length && optionsTable(ownOptions, 'Option')]
    })
    const declared = await declaration(item)
    const isLong = declared[0]?.split('\n').length > 12 && tables.some(Boolean)
    return isLong
      ? [opening, tables, details, '<details><summary>Declaration</summary>', declared, '</details>']
      : [opening, declared, tables, details]
  }

  const pages = {}
  for (const { name, page, groups, borrowed } of layouts) {
    const isEntry = page !== UNEXPORTED_PAGE
    const parts = [
      NOTICE,
      `# ${name}`,
      isEntry
        ? `Import these from \`'${name}'\`. The [index](README.md) lists the other entry points.`
        : 'These types appear in the signatures of the [reference](README.md). They cannot be imported, and their names may change.',
      isEntry && contents(groups),
    ]
    for (const { title, members } of groups) {
      parts.push(`## ${title}`)
      for (const item of members) parts.push(await section(item, isEntry))
    }
    if (borrowed.length) parts.push('## Also exported here', contents(groupsOf(borrowed)))
    pages[page] = `${paragraphs(parts).replaceAll(`](${page}#`, '](#')}\n`
  }

  const firstSentence = (item) => oneLine(docsOf(item).summary).match(/^.*?\.(?= [A-Z`]|$)|^.*/)[0]
  const entriesWithin = (borrowed) =>
    entries
      .filter(({ items }) => items.every((item) => borrowed.includes(item)))
      .map(({ name }) => `It exports everything in ${code(name)} too.`)
  pages['README.md'] = `${paragraphs(
    NOTICE,
    '# Reference',
    'Every export of every entry point, with its type, its options and their defaults. The text is what your editor shows on hover. ' +
      'The examples leave out their imports. To learn a feature, start from [its guide](../exports.md).',
    layouts.slice(0, -1).map(({ name, page, groups, borrowed }) => [
      `## ${name}`,
      [`[The page of this entry](${page}) also has its types.`, ...entriesWithin(borrowed)].join(' '),
      table(
        ['Export', 'Description'],
        groups
          .flatMap(({ members }) => members.filter((item) => !isType(item)))
          .map((item) => [link(item), firstSentence(item)]),
      ),
    ]),
    `[Types that are not exported](${UNEXPORTED_PAGE}) have a page of their own.`,
  )}\n`
  return pages
}
