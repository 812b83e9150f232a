import { UsageError } from '../base/errors'
import { later } from '../base/timer'
import type { Task, TaskContext } from '../core'
import { identityOf, type Job, keepsNothing, requestFor, retryDelay, taskByJob } from '../extend'

/** The second argument of a batch's `load`. Its `signal` and `request` last until the last member has left. */
export type BatchContext<Extra = unknown> = Pick<TaskContext<Extra>, 'signal' | 'request' | 'client' | 'extra'>

/** The options of `batch`. */
export interface BatchOptions<Row, Id> {
  /**
   * The field of a row that holds its id, or a function that gives it. `7` and `'7'` are the same id.
   * @default 'id'
   */
  id?: (unknown extends Row ? string : keyof Row & string) | ((row: Row) => Id)
  /**
   * How many ms after the first call others may still join it.
   * @default 10
   */
  wait?: number
  /**
   * The most ids in one request.
   * @default 100
   */
  max?: number
}

/** One attempt to load one id. It has left once its signal has fired. */
interface Member<Id> {
  id: Id
  job: Job
  context: TaskContext
  /** Hands it the request that it is part of. */
  join(request: BatchRequest): void
}

interface BatchRequest {
  /** By the identity of their ids. */
  rows: Promise<Map<string, unknown>>
  /** The wait before a retry. The first member to fail sets it for all, so that they come back together. */
  delay?: number
}

const isWaiting = ({ context }: Member<unknown>): boolean => !context.signal.aborted

/**
 * Makes a task that loads one row by its id, and sends the calls that are made together as one request. Each id is its
 * own entry. An id that `load` gives no row for has the data `null`.
 * @example
 * const getUser = batch<User, number>('users/get', (ids, { request }) => request('/users', { query: { id: ids } }))
 * const { data } = useFetch(getUser(7))
 */
export function batch<Row = unknown, Id = string | number, Extra = unknown>(
  type: string,
  load: (ids: Id[], context: BatchContext<Extra>) => Promise<readonly (Row | null)[]> | readonly (Row | null)[],
  options?: BatchOptions<NoInfer<Row>, NoInfer<Id>>,
): Task<Id, Row | null, unknown, undefined> {
  const { id: field = 'id', wait = 10, max = 100 } = options ?? {}
  const check = (isValid: unknown, need: string): void => {
    if (!isValid) throw new UsageError(`batch ${type} needs ${need}.`)
  }
  check(type && typeof type === 'string', 'a type')
  check(typeof load === 'function', 'a load function')
  check(field && /string|function/.test(typeof field), 'id to be a name or a function')
  check(Number.isFinite(wait) && wait >= 0, 'wait to be 0 or more')
  check(max >= 1 && max === Math.floor(max), 'max to be a whole number, 1 or more')

  /** The members that have not been sent. An epoch belongs to one client, and ends at its `reset`. */
  const gathering = new WeakMap<object, Member<Id>[]>()

  async function loadRows(ids: Id[], members: Member<Id>[]): BatchRequest['rows'] {
    const [{ job, context }] = members
    const controller = new AbortController()
    const { signal } = controller
    for (const member of members)
      member.context.signal.addEventListener('abort', () => members.some(isWaiting) || controller.abort())
    // `load` may use an SDK in place of `request`, and must not run as the next user either.
    job.confirm()
    const jobs = members.map((member) => member.job)
    const rows = await load(ids, { ...(context as TaskContext<Extra>), signal, request: requestFor(jobs, signal) })
    check(Array.isArray(rows), 'its load to give an array')
    const byId = new Map<string, unknown>()
    for (const row of rows) {
      if (row === null || row === undefined) continue
      const id = typeof field === 'function' ? field(row) : row[field as keyof Row]
      check(id !== undefined, 'an id in each row. Set its id option')
      byId.set(identityOf(id), row)
    }
    return byId
  }

  function send(members: Member<Id>[]): void {
    const byId = new Map<string, Member<Id>[]>()
    for (const member of members.filter(isWaiting)) {
      const key = identityOf(member.id)
      byId.set(key, [...(byId.get(key) ?? []), member])
    }
    for (const left = [...byId.values()]; left.length;) {
      const groups = left.splice(0, max)
      const ids = groups.map(([{ id }]) => id)
      const request = { rows: loadRows(ids, groups.flat()) }
      for (const member of groups.flat()) member.join(request)
    }
  }

  function gather(member: Member<Id>): void {
    const { cache, epoch } = member.job
    // On a server the default client is common to all visitors.
    if (keepsNothing(cache)) return send([member])
    if (gathering.get(epoch)?.push(member)) return
    const members = [member]
    gathering.set(epoch, members)
    later(() => {
      gathering.delete(epoch)
      send(members)
    }, wait)
  }

  return taskByJob(type, (job) => {
    const { options } = job.call
    const { retry } = options
    let request: BatchRequest | undefined
    return {
      async work(id, context) {
        check(id !== undefined && id !== null, 'an id')
        request = await new Promise<BatchRequest>((join) => gather({ id: id as Id, job, context, join }))
        return (await request.rows).get(identityOf(id)) ?? null
      },
      options: {
        ...options,
        retry(error, attempt) {
          const delay = retryDelay(retry ?? 0, true, error, attempt)
          return delay !== false && request ? (request.delay ??= delay) : delay
        },
      },
    }
  }) as never
}
