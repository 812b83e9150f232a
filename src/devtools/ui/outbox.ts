import type { Outbox, OutboxItem } from '../../offline/types'
import { errorText } from '../inspect'
import { type Child, h } from './dom'
import { List } from './list'
import { badge, button, counted, facts, group, split, titled } from './parts'
import type { Scene, Tab } from './scene'
import { Tree } from './tree'

export class OutboxTab implements Tab {
  readonly list = new List()
  private readonly tree = new Tree()

  count({ outbox }: Scene): number | undefined {
    return outbox?.getState().items.length
  }

  view({ outbox, height }: Scene): Child {
    const { status, items } = outbox!.getState()
    const selected =
      items.find(({ id }) => id === this.list.selected) ?? items.find((item) => item.status === 'failed') ?? items.at(0)
    this.list.selected = selected?.id
    const rows = this.list.view({
      label: 'Outbox',
      items,
      height,
      empty: 'Nothing is waiting to be sent.',
      idOf: ({ id }) => id,
      cells: (item) => [
        badge(item.status),
        titled(item.name),
        h('span.remarks', {}, item.error && errorText(item.error)),
        h('span.figure', {}, counted(item.attempts, 'attempt')),
      ],
    })
    const resume = (status === 'paused' || status === 'waiting') && button('Resume', () => outbox!.resume())
    return [
      h('div.toolbar', {}, h('span', {}, 'The queue is ', h('b', {}, status), '.'), resume),
      split(rows, selected && this.detail(selected, outbox!), selected?.id),
    ]
  }

  private detail({ id, name, input, status, attempts, error, durable }: OutboxItem, outbox: Outbox): Child {
    // The rest of an input is a body or headers, which stay hidden.
    const { params, query } = Object(input) as { params?: object; query?: object }
    return [
      h('div.subject', {}, badge(status), titled(name)),
      h(
        'div.actions',
        {},
        button('Retry', status === 'failed' && (() => outbox.retry(id))),
        button('Discard', () => outbox.discard(id)),
      ),
      error && h('div.problem', {}, errorText(error)),
      facts({ Attempts: attempts, Stored: durable ? 'Yes' : 'No, it is only in memory', 'Request id': id }),
      params && group('Params', this.tree.view(`params ${id}`, params)),
      query && group('Query', this.tree.view(`query ${id}`, query)),
    ]
  }
}
