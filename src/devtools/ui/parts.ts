// The small pieces that every view is made of.

import type { Path } from '../edit'
import { clip } from '../inspect'
import { type Child, h, type Markup, type Props } from './dom'

/** With no `act` it is unavailable. It stays focusable, so that pressing it does not lose the keyboard's place. */
export function button(label: Child, act: (() => void) | false | undefined, props?: Props): Markup {
  return h(
    'button',
    { type: 'button', 'aria-disabled': act ? undefined : true, onclick: act || undefined, ...props },
    label,
  )
}

export function link(label: string, act: () => void): Markup {
  return h('button.link', { type: 'button', onclick: act }, clip(label))
}

/** The props that tie a field to a value. */
export function bind(value: string, set: (value: string) => void): Props {
  const read = (event: Event): void => set((event.target as HTMLInputElement).value)
  return { value, oninput: read, onchange: read }
}

export function searchBox(value: string, set: (value: string) => void, label = 'Search'): Markup {
  return h('input', { type: 'search', 'aria-label': label, placeholder: label, spellcheck: false, ...bind(value, set) })
}

export function matches(text: string, search: string): boolean {
  return search.split(/\s+/).every((word) => text.toLowerCase().includes(word.toLowerCase()))
}

export function select<Value extends string>(
  label: string,
  options: Record<Value, string>,
  value: Value,
  set: (value: Value) => void,
): Markup {
  const choices = Object.entries<string>(options).map(([value, text]) => h('option', { value }, text))
  const props = { 'aria-label': label, ...bind(value, set as (value: string) => void) }
  return h('label.field', {}, h('span', {}, label), h('select', props, choices))
}

export function badge(state: string, text: string = state): Markup {
  return h('span.badge', { 'data-state': state }, text)
}

/** A key or a title, with its method set apart. */
export function titled(title: string): Markup {
  const [, method, rest] = /^([A-Z]+ |task )?([^]*)/.exec(clip(title, 300))!
  return h('span.title', { title: clip(title, 300) }, method && h('span.dim', {}, method), rest)
}

export function facts(pairs: Record<string, Child>): Markup {
  const shown = Object.entries(pairs).filter(([, value]) => value || value === 0)
  return h('dl', {}, ...shown.map(([name, value]) => h('div', { key: name }, h('dt', {}, name), h('dd', {}, value))))
}

export function group(heading: string, ...content: Child[]): Markup {
  return h('div.group', { key: heading }, h('div.heading', {}, heading), content)
}

export function note(text: string): Markup {
  return h('p.note', {}, text)
}

/** A list, with the details of one of its items beside it. */
export function split(list: Child, detail: Child, key: string | undefined): Markup {
  const props = { key, role: 'group', 'aria-label': 'Details', tabindex: 0 }
  return h('div.split', {}, h('div.master', {}, list), !!detail && h('div.detail', props, detail))
}

export function duration(ms: number): string {
  if (ms < 1000) return `${Math.max(0, Math.round(ms))} ms`
  return ms < 10_000 ? `${(ms / 1000).toFixed(1)} s` : age(ms)
}

export function age(ms: number): string {
  if (ms < 60_000) return `${Math.max(0, Math.floor(ms / 1000))} s`
  if (ms < 3_600_000) return `${Math.floor(ms / 60_000)} min`
  return ms < 86_400_000 ? `${Math.floor(ms / 3_600_000)} h` : `${Math.floor(ms / 86_400_000)} d`
}

export function clockTime(at: number): string {
  return new Date(at).toTimeString().slice(0, 8)
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`
}

export function pathText(path: Path): string {
  return clip(`data${path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('')}`)
}
