import { UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import { perObject } from '../base/weak'
import { type Client, defaultClient, type Target } from '../core'
import { type Cache, selectorsOf } from '../extend'
import { identityOf, remember } from './identity'
import type { List } from './list'
import type { Row } from './rows'
import { trackerOf, wholeUpdater } from './tracker'
import type { Collection, CollectionOptions, RowUpdateOptions } from './types'

interface Input {
  params?: Row
  body?: unknown
}

type ToFields = (input: Input, context: object) => unknown

function check(isValid: unknown, need: string): void {
  if (!isValid) throw new UsageError(`A collection needs ${need}.`)
}

/** An update fills the `:name` parts of a path with its own params. Those of a collection's path must stay open. */
const unfilled = (target: unknown): Target =>
  (typeof target === 'string' ? { toSelector: (cache: Cache) => selectorsOf(cache, target)[0] } : target) as Target

/**
 * Says once where a kind of row shows. It gives the options that create, edit and delete one, and takes a socket's pushes.
 * @example
 * const todos = collection<Todo>({ lists: [listTodos], details: getTodo })
 * const editTodo = endpoint<Todo, { params: { id: number }; body: Partial<Todo> }>('PATCH /todos/:id', todos.updates())
 */
export function collection<Value extends object, Page = unknown>(
  options: CollectionOptions<Value, Page>,
): Collection<Value>
export function collection(options: { lists?: unknown; details?: unknown; id?: unknown }): unknown {
  const { lists: given = [], details, id = 'id' } = options ?? {}
  check(Array.isArray(given) && (given.length || details), 'lists in an array, or details')
  check(typeof id === 'string' || typeof id === 'function', 'a name or a function as id')
  const lists = (given as unknown[]).map((item) => {
    const list = (isPlain(item) && 'target' in item ? item : { target: item }) as unknown as List
    const { target, order = 'last', has = check, rows = '', total = '' } = list
    check(
      target &&
        typeof has === 'function' &&
        typeof rows === 'string' &&
        typeof total === 'string' &&
        (typeof order === 'function' || order === 'first' || order === 'last'),
      "a target for each list, and perhaps rows, total, a has function and an order: 'first', 'last' or a comparator",
    )
    return list
  })
  const invalidates = lists.flatMap(({ target }) => target).map(unfilled)
  const targets = [invalidates, [details].flat().map(unfilled)]
  const identity = identityOf(id as string)
  const { field, keys, idOf, keyFor, keyOf } = identity
  const trackerIn = perObject((client: Client) => trackerOf(client, lists, targets, identity))

  function keyOfId(id: unknown): string {
    check(id !== undefined && id !== null && typeof id !== 'object', `the ${field} of the row`)
    return keyFor(id)
  }

  const optionsFor = (kind: 'create' | 'edit' | 'remove', toFields?: ToFields): RowUpdateOptions<Input> => ({
    optimistic(patch, input, context) {
      const { requestId, client } = context
      const { params = {}, body } = input ?? {}
      const { guesses, begin } = trackerIn(client)
      const name = kind + requestId
      const isNew = kind === 'create'
      let fields: Row | undefined
      if (kind !== 'remove') {
        const made = toFields ? (guesses.get(name) ?? toFields(input, context)) : body
        fields = { ...(made as Row) }
        if (isNew && idOf(fields) === undefined) fields[field] = requestId
        remember(guesses, name, fields)
      }
      const values = Object.values(params)
      const key = keyOfId(isNew ? idOf(fields) : (params[field] ?? (values.length === 1 ? values[0] : idOf(body))))
      patch(targets, begin(name, requestId, { key, fields, isNew }, body), { replay: true })
      // An answer may have the row under its real id, so a patch without `replay` keeps answers out until that is known.
      if (key === requestId)
        patch(
          invalidates,
          wholeUpdater(() => {}),
        )
    },
    invalidates,
  })

  return {
    creates: (toRow?: ToFields) => ({
      ...optionsFor('create', toRow),
      idOf: (data: unknown, requestId?: string) => idOf(data) ?? requestId,
    }),
    updates: (toChanges?: ToFields) => optionsFor('edit', toChanges),
    removes: () => optionsFor('remove'),
    put: (row: Row, client = defaultClient) => trackerIn(client).push(keyOfId(idOf(row)), row),
    remove: (id: unknown, client = defaultClient) => trackerIn(client).push(keyOfId(id)),
    keyOf,
    isNew: (row: Row) => keys.get(String(idOf(row)))?.[0] === idOf(row),
  }
}
