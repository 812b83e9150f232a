import type { Cause, Request } from '../history'
import { type Child, h, type Markup } from './dom'
import { List } from './list'
import {
  badge,
  button,
  clockTime,
  counted,
  duration,
  facts,
  group,
  link,
  matches,
  searchBox,
  select,
  split,
  titled,
} from './parts'
import type { Scene, Tab } from './scene'

const FULL_BAR = 3000

/** Each reason in a word, and in full. */
const CAUSES: Record<Cause, [string, string]> = {
  mount: ['mount', 'A hook mounted, or came to this key, and found no fresh data'],
  fetch: ['client.fetch', 'The app called client.fetch, and there was no fresh data'],
  deps: ['deps changed', 'The deps of a hook changed'],
  refetch: ['refetch', 'The app called refetch'],
  poll: ['poll', 'A hook polls this entry'],
  focus: ['focus', 'The page came back into focus, and the data was stale'],
  reconnect: ['reconnect', 'The network came back, and the data was stale'],
  invalidate: ['invalidate', 'The app, or another tab, invalidated this entry'],
  page: ['next page', 'The list was asked for one more page'],
  reset: ['reset or remove', 'Its entry was reset or removed while a hook showed it'],
  server: ['server', 'The server handed this entry over unfinished, or stale'],
  update: ['update', 'The app ran an update'],
  panel: ['devtools', 'A button in this panel'],
}

export function reasonOf({ cause }: Request): string {
  return typeof cause === 'string' ? CAUSES[cause][0] : `invalidated by ${cause.title}`
}

function stateOf({ result, job, isSending }: Request): string {
  if (result) return result
  if (job!.setbacks?.isPaused) return 'paused'
  if (job!.isUpdate) return isSending ? 'sending' : 'queued'
  return job!.entry?.load?.state === 'growing' && !job!.setbacks ? 'streaming' : 'loading'
}

/** A request can fail with a good status, as when its body is no JSON. */
function stateBadge(request: Request): Markup {
  const { status = 0, result } = request
  return badge(stateOf(request), status >= (result === 'done' ? 1 : 300) ? String(status) : undefined)
}

function timeOf({ startedAt, endedAt }: Request): number {
  return (endedAt || Date.now()) - startedAt
}

/** How much of its bar a duration fills. By the square root, so that quick requests still differ beside slow ones. */
function shareOf(ms: number): number {
  return Math.min(1, Math.sqrt(Math.max(0, ms) / FULL_BAR))
}

function attemptsOf({ failures, job }: Request): number {
  return job && !job.announced && !failures ? 0 : failures + (job?.setbacks?.isPaused ? 0 : 1)
}

function remarks(request: Request): string {
  const attempts = attemptsOf(request)
  return [reasonOf(request), attempts > 1 && `${attempts} attempts`, request.note].filter(Boolean).join(' · ')
}

/** A few requests, each of which leads to the timeline. */
export function requestLines(requests: Request[], { show }: Scene, textOf = remarks): Markup {
  const line = (request: Request): Markup =>
    h(
      'li',
      { key: request.since },
      stateBadge(request),
      link(textOf(request), () => show('Timeline', String(request.since))),
      h('span.figure', {}, duration(timeOf(request))),
      h('span.figure.wide', {}, clockTime(request.startedAt)),
    )
  return h('ul.lines', {}, requests.map(line))
}

function detail(request: Request, all: Request[], scene: Scene): Child {
  const { cause, key, setbacks, failures, result } = request
  const update = typeof cause !== 'string' && all.find(({ id, key }) => id === cause.id && !key)
  const effects = key ? [] : all.filter(({ cause }) => typeof cause !== 'string' && cause.id === request.id)
  const why =
    typeof cause === 'string'
      ? CAUSES[cause][1]
      : [
          'Invalidated by ',
          update ? link(cause.title, () => scene.show('Timeline', String(update.since))) : cause.title,
        ]
  const failure = (text: string, index: number): Markup =>
    h('li', {}, `${failures - setbacks!.length + index + 1}. ${text}`)
  return [
    h('div.subject', {}, stateBadge(request), titled(request.title)),
    !!key &&
      h('div.actions', {}, button('Show entry', scene.cache.entries.has(key) && (() => scene.show('Entries', key)))),
    facts({
      Why: why,
      Result: [stateOf(request), request.status && ` with ${request.status}`],
      [result === 'failed' ? 'Error' : result === 'aborted' ? 'Why aborted' : 'Note']: request.note,
      Started: clockTime(request.startedAt),
      Duration: duration(timeOf(request)),
      Attempts: attemptsOf(request),
      'Request id': request.id,
    }),
    setbacks && group('Failed attempts', h('ul.lines', {}, setbacks.map(failure))),
    effects.length > 0 &&
      group(
        `Set off ${counted(effects.length, 'read')}`,
        requestLines(effects.slice(0, 20), scene, ({ title }) => title),
      ),
  ]
}

const KINDS = { all: 'All', reads: 'Reads', updates: 'Updates', failed: 'Failed', aborted: 'Aborted' }

export class TimelineTab implements Tab {
  readonly list = new List()
  private search = ''
  private kind: keyof typeof KINDS = 'all'

  count({ history }: Scene): number {
    return history.runningCount
  }

  showAll(): void {
    this.search = ''
    this.kind = 'all'
  }

  view(scene: Scene): Child {
    const { list, search, kind } = this
    const all = scene.history.list()
    const items = all.filter(
      (request) =>
        ['all', request.key ? 'reads' : 'updates', request.result].includes(kind) &&
        (!search || matches(`${request.title} ${remarks(request)}`, search)),
    )
    const selected = scene.history.find(({ since }) => String(since) === list.selected)
    const rows = list.view({
      label: 'Requests',
      items,
      height: scene.height,
      empty: all.length ? 'No request matches.' : 'Reads and updates will show here as they run.',
      idOf: ({ since }) => String(since),
      cells: (request) => [
        stateBadge(request),
        titled(request.title),
        h('span.remarks', { title: remarks(request) }, remarks(request)),
        h('span.meter.wide', {}, h('span', { style: { width: `${100 * shareOf(timeOf(request))}%` } })),
        h('span.figure', {}, duration(timeOf(request))),
        h('span.figure.wide', {}, clockTime(request.startedAt)),
      ],
    })
    return [
      h(
        'div.toolbar',
        {},
        searchBox(search, (text) => (this.search = text)),
        select('Show', KINDS, kind, (value) => (this.kind = value)),
        button('Clear', () => scene.history.clear()),
      ),
      split(rows, selected && detail(selected, all, scene), list.selected),
    ]
  }
}
