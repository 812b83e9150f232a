import { becomes } from '../support/eventually.mjs'

/** Chromium's own line for an answer of 503. */
export const SERVER_FAILURE = /Failed to load resource: .* 503/

/** The todos that a page of the board should hold, given the server's `data`. */
export function boardPage(data, page = 1) {
  return data.todos.toReversed().slice((page - 1) * 8, page * 8)
}

/** The todos example, as a person finds things in it. */
export class Screen {
  constructor(page, url) {
    this.page = page
    this.url = url
    this.alert = page.getByRole('alert')
    this.loading = page.getByRole('status', { name: 'Loading' })
    this.pager = page.getByRole('navigation', { name: 'Paging' })
    this.details = page.getByRole('region', { name: 'Details' })
    this.log = page.getByRole('region', { name: 'Requests' }).getByRole('listitem')
  }

  open(view) {
    return this.page.goto(`${this.url}/#${view}`)
  }

  goTo(name) {
    return this.page.getByRole('link', { name }).click()
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true })
  }

  checkbox({ title }) {
    return this.page.getByRole('checkbox', { name: title, exact: true })
  }

  choose(control, label) {
    return this.page.getByLabel(control).selectOption({ label })
  }

  async add(title) {
    await this.page.getByLabel('New todo').fill(title)
    await this.button('Add').click()
  }

  async rename(todo, title) {
    await this.button(`Rename ${todo.title}`).click()
    await this.page.getByLabel('Title', { exact: true }).fill(title)
    await this.button('Save').click()
  }

  todos() {
    return this.page
      .getByRole('checkbox')
      .evaluateAll((boxes) => boxes.map((box) => ({ title: box.ariaLabel, completed: box.checked })))
  }

  /** Waits until exactly these todos are listed. */
  lists(todos) {
    const expected = todos.map(({ title, completed }) => ({ title, completed }))
    return becomes(() => this.todos(), expected)
  }

  /** Waits until nothing is in flight. */
  atRest() {
    return becomes(() => this.page.locator('[aria-busy="true"], [data-outcome="pending"]').count(), 0)
  }

  /** Starts noting each state that the list passes through, so that a flicker cannot go unseen. */
  async watchList() {
    const states = await this.page.evaluateHandle(() => {
      const seen = []
      const note = () => {
        const rows = [...document.querySelectorAll('.todo')]
        const state = rows.map((row) => `${row.dataset.completed} ${row.querySelector('input').ariaLabel}`).join('\n')
        if (state !== seen.at(-1)) seen.push(state)
      }
      new MutationObserver(note).observe(document.body, { subtree: true, childList: true, attributes: true })
      note()
      return seen
    })
    return () => states.jsonValue()
  }

  /** Moves the page's clock past the default `staleTime`. */
  letDataGoStale() {
    return this.page.clock.setSystemTime(Date.now() + 60_000)
  }
}
