import { UsageError } from '../base/errors'
import { isPlain } from '../base/kind'
import { perObject } from '../base/weak'
import { type Client, defaultClient, type Target } from '../core'
import { type Cache, selectorsOf } from '../extend'
import { identityOf } from './identity'
import type { List } from './list'
import type { Row } from './rows'
import { trackerOf, wholeUpdater } from './tracker'
import type { Collection, CollectionOptions, RowUpdateOptions } from './types'

interface Input {
  params?: Row
  body?: unknown
}

type ToFields = (input: Input, context: object) => unknown

interface Options {
  lists?: unknown[]
  details?: unknown
  id?: string
}

const NO_CHANGE = /*#__PURE__*/ wholeUpdater(() => {})

const toList = (item: unknown): List => ((item as Partial<List> | undefined)?.target ? item : { target: item }) as List

function checkOptions({ lists = [], details, id = 'id' }: Options = {}): void {
  const check = (isValid: unknown, need: string): void => {
    if (!isValid) throw new UsageError(`A collection needs ${need}.`)
  }
  check(Array.isArray(lists) && (lists.length || details), 'lists in an array, or details')
  check(typeof id === 'string' || typeof id === 'function', 'a name or a function as id')
  for (const { target, rows = '', total = '', has = check, order = 'last' } of lists.map(toList)) {
    check(target && (!isPlain(target) || 'toSelector' in target), 'a target for each list')
    check(typeof rows === 'string' && typeof total === 'string', 'names as rows and total')
    check(typeof has === 'function', 'a function as has')
    check(
      typeof order === 'function' || order === 'first' || order === 'last',
      "'first', 'last' or a function as order",
    )
  }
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
export function collection(options: object): unknown {
  if (process.env.NODE_ENV !== 'production') checkOptions(options)
  const { lists: given = [], details, id = 'id' } = options as Options
  const lists = given.map(toList)
  const invalidates = lists.map(({ target }) => unfilled(target))
  const targets = [invalidates, [details].flat().map(unfilled)]
  const identity = identityOf(id)
  const { field, aliases, idOf, keyFor, keyOf } = identity
  const trackerIn = perObject((client: Client) => trackerOf(client, lists, targets, identity))

  function keyOfId(id: unknown): string {
    if (id === undefined || typeof id === 'object') throw new UsageError(`A collection needs the ${field} of the row.`)
    return keyFor(id)
  }

  /** `toChanges` is `null` for a removal. */
  const optionsFor = (toChanges?: ToFields | null, adds?: boolean): RowUpdateOptions<Input> => ({
    optimistic(patch, input, context) {
      const { requestId, client } = context
      const { params = {}, body } = input ?? {}
      const { guesses, track } = trackerIn(client)
      const values = Object.values(params)
      const target = adds ? '' : keyOfId(params[field] ?? (values.length === 1 ? values[0] : idOf(body)))
      const name = `${requestId} ${target}`
      const made = toChanges ? (guesses.get(name)?.changes ?? toChanges(input, context)) : body
      const changes = toChanges === null ? undefined : { ...(made as Row) }
      const key = adds ? keyOfId(idOf(changes) ?? (changes![field] = requestId)) : target
      patch(targets, track(name, requestId, { key, changes, adds }, body), { replay: true })
      // An answer may have the row under its real id, so a patch without `replay` keeps answers out until that is known.
      if (key === requestId) patch(invalidates, NO_CHANGE)
    },
    invalidates,
  })

  return {
    creates: (toRow?: ToFields) => ({
      ...optionsFor(toRow, true),
      idOf: (data: unknown, requestId?: string) => idOf(data) ?? requestId,
    }),
    updates: (toChanges?: ToFields) => optionsFor(toChanges),
    removes: () => optionsFor(null),
    put: (row: Row, client = defaultClient) => trackerIn(client).push(keyOfId(idOf(row)), row),
    remove: (id: unknown, client = defaultClient) => trackerIn(client).push(keyOfId(id)),
    keyOf,
    isNew: (row: Row) => aliases.get(`${idOf(row) as string}`)?.[0] === idOf(row),
  }
}
