// Writes type checks for every operation of a document. What is expected is read from the document's JSON, so it does
// not depend on the types under test.

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']
const quote = JSON.stringify
const isJson = (type) => /[/+-]json(;|$)|^\*\/\*$/.test(type)

function follow(document, item) {
  if (!item?.$ref) return item
  const steps = item.$ref
    .split('/')
    .slice(1)
    .map((step) => decodeURIComponent(step).replaceAll('~1', '/'))
  return follow(
    document,
    steps.reduce((from, step) => from[step], document),
  )
}

function checksOf(document, path, method) {
  const item = follow(document, document.paths[path])
  const { parameters = [], requestBody, responses = {} } = follow(document, item[method])
  const operation = `paths[${quote(path)}]['${method}']`
  const typesOf = (holder) => Object.keys(follow(document, holder)?.content ?? {})
  /** The type of a response's JSON, or nothing if it has none. */
  const jsonOf = (status) => {
    const types = typesOf(responses[status]).filter(isJson).map(quote).join(' | ')
    return types && `${operation}['responses'][${Number(status) || quote(status)}]['content'][${types}]`
  }

  const declared = [...(item.parameters ?? []), ...parameters].map((parameter) => follow(document, parameter))
  const has = (place) => declared.some((parameter) => parameter.in === place)
  const needs = (place) => declared.some((parameter) => parameter.in === place && parameter.required)
  const bodyTypes = typesOf(requestBody)
  const input = {}
  if (path.includes('{')) input.params = has('path') ? `${operation}['parameters']['path']` : 'never'
  if (has('query')) input.query = `NonNullable<${operation}['parameters']['query']>`
  if (bodyTypes.some(isJson))
    input.body = `NonNullable<${operation}['requestBody']>['content'][${quote(bodyTypes.find(isJson))}]`
  else if (bodyTypes.some((type) => type.startsWith('multipart/'))) input.body = 'FormData'
  else if (bodyTypes.includes('application/x-www-form-urlencoded')) input.body = 'URLSearchParams'
  else if (bodyTypes.length) input.body = 'Blob'

  const fields = Object.entries(input).map(([name, type]) => `${name}: some<${type}>()`)
  const needsInput = path.includes('{') || needs('query') || follow(document, requestBody)?.required
  const lines = [
    `const operation = api(${quote(`${method.toUpperCase()} ${path}`)})`,
    `const { data, error } = await client.run(operation({ ${fields.join(', ')} }))`,
    ...(needsInput ? ['// @ts-expect-error the input is required'] : []),
    'operation({})',
  ]

  const successes = Object.keys(responses).filter((status) => status.startsWith('2'))
  const data = successes.map((status) =>
    method === 'head' || /20[45]/.test(status) || !typesOf(responses[status]).length ? 'null' : jsonOf(status),
  )
  if (data.length && data.every(Boolean)) lines.push(`if (!error) typeOf(data).is<${data.join(' | ')}>()`)
  for (const status of Object.keys(responses).filter((key) => /^[345]\d\d$/.test(key) && jsonOf(key))) {
    lines.push(`if (error?.status === ${status}) typeOf(error.data).is<${jsonOf(status)}>()`)
  }
  return `async () => {\n${lines.join('\n')}\n},`
}

/** A module that checks a document against the types in `./${name}`, and how many operations it covers. */
export function operationChecks(name, document) {
  const checks = Object.entries(document.paths ?? {}).flatMap(([path, item]) =>
    METHODS.filter((method) => follow(document, item)[method]).map((method) => checksOf(document, path, method)),
  )
  const head = [
    "import { createClient } from 'fetchwell/core'",
    "import { openapi } from 'fetchwell/openapi'",
    "import { typeOf } from './types/support'",
    `import type { paths } from './${name}'`,
    'declare function some<Value>(): Value',
    'const client = createClient()',
    'const api = openapi<paths>()',
  ]
  return { count: checks.length, text: [...head, 'void [', ...checks, ']'].join('\n') }
}
