import type { Outbox, OutboxItem } from '../../offline'
import { brief, clip, errorText, partsOf } from '../inspect'
import { type Child, h } from './dom'
import { List } from './list'
import { badge, button, counted, facts, group, note, split, titled } from './parts'
import type { Scene, Tab } from './scene'
import { Tree } from './tree'

const SECRET = /pass|secret|token/i

/** An input without its headers. A task's argument counts as its body. */
function partsOfInput(input: unknown): { params?: unknown; query?: unknown; body?: unknown } {
  const { params, query, body, headers } = Object(input) as Record<string, unknown>
  return (params ?? query ?? body ?? headers) === undefined ? { body: input } : { params, query, body }
}

/** The first fields of a value, on one line. */
function fieldsText(value: unknown): string[] {
  const parts = typeof value === 'object' && partsOf(value)
  if (!parts) return value === undefined ? [] : [brief(value)]
  return Array.from({ length: Math.min(parts.size, 4) }, (_, index) => {
    const { name, value: field } = parts.at(index)
    return `${clip(name, 30)}: ${SECRET.test(name) ? '(hidden)' : brief(field, 60)}`
  })
}

function addressOf({ input }: OutboxItem): string[] {
  const { params, query } = partsOfInput(input)
  return [params, query].flatMap(fieldsText)
}

/** A body may be private, so it is left out if the params and the query tell the item from the others. */
function inputText(item: OutboxItem, items: readonly OutboxItem[]): string {
  const address = addressOf(item)
  const isAlike = (other: OutboxItem): boolean =>
    other !== item && other.name === item.name && addressOf(other).join() === address.join()
  const body = !address.length || items.some(isAlike) ? fieldsText(partsOfInput(item.input).body) : []
  return [...address, ...body].join(', ')
}

export class OutboxTab implements Tab {
  readonly list = new List()
  /** The ids of the item whose body is shown, and of the one whose discarding awaits a confirmation. */
  private revealed: string | undefined
  private questioned: string | undefined
  private readonly tree = new Tree()

  count({ outbox }: Scene): number | undefined {
    return outbox?.getState().items.length
  }

  view({ outbox, height }: Scene): Child {
    const { status, items } = outbox!.getState()
    const selected =
      items.find(({ id }) => id === this.list.selected) ?? items.find((item) => item.status === 'failed') ?? items.at(0)
    this.list.selected = selected?.id
    if (this.questioned !== selected?.id) this.questioned = undefined
    const rows = this.list.view({
      label: 'Outbox',
      items,
      height,
      empty: 'Nothing is waiting to be sent.',
      idOf: ({ id }) => id,
      cells: (item) => [
        badge(item.status),
        h('span.label', {}, item.name),
        item.error && h('span.remarks.last.wide', {}, errorText(item.error)),
        titled(inputText(item, items)),
        h('span.figure.last', {}, counted(item.attempts, 'attempt')),
      ],
    })
    const resume = (status === 'paused' || status === 'waiting') && button('Resume', () => outbox!.resume())
    return [
      h('div.toolbar', {}, h('span', {}, 'The queue is ', h('b', {}, status), '.'), resume),
      split(rows, selected && this.detail(selected, outbox!), selected?.id),
    ]
  }

  private detail({ id, name, input, status, attempts, error, durable }: OutboxItem, outbox: Outbox): Child {
    const { params, query, body } = partsOfInput(input)
    const keep = (): void => (this.questioned = undefined)
    // The second click of a double click is no answer, should the question have scrolled under it.
    const discard = (event?: MouseEvent): unknown => !(event && event.detail > 1) && outbox.discard(id)
    const question = h(
      'div.problem',
      { key: 'question', role: 'group', 'aria-label': 'Discard this write?' },
      note('Discard this write? It will not be sent again, and cannot be brought back.'),
      h(
        'div.actions',
        {},
        button('Keep it', keep, { mounted: (element) => element.focus() }),
        button('Yes, discard', discard),
      ),
    )
    return [
      h('div.subject', {}, badge(status), titled(name)),
      h(
        'div.actions',
        {},
        button('Retry', status === 'failed' && (() => outbox.retry(id))),
        button('Discard', () => (this.questioned = id)),
        body !== undefined &&
          button('Show body', () => (this.revealed = this.revealed === id ? undefined : id), {
            'aria-pressed': this.revealed === id,
          }),
      ),
      this.questioned === id && question,
      error && h('div.problem', {}, errorText(error)),
      facts({ Attempts: attempts, Stored: durable ? 'Yes' : 'No, it is only in memory', 'Request id': id }),
      !!params && group('Params', this.tree.view(`params ${id}`, params)),
      !!query && group('Query', this.tree.view(`query ${id}`, query)),
      this.revealed === id && group('Body', this.tree.view(`body ${id}`, body)),
    ]
  }
}
