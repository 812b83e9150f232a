import { createApi } from '../../../examples/blog/server/api.mjs'
import { createSampleData } from '../../../examples/blog/server/sample-data.mjs'
import { startServer } from '../support/server.mjs'

export const SHELF = {
  title: 'A shelf that is level on a wall that is not',
  path: '/articles/a-shelf-that-is-level-on-a-wall-that-is-not',
}

export const heading = (page) => page.locator('h1:visible')
export const titles = (page) => page.locator('article h2:visible').allInnerTexts()
export const button = (within, name) => within.getByRole('button', { name })
export const link = (within, name) => within.getByRole('link', { name, exact: true })
export const loadingBar = (page) => page.locator('.loading-bar')
export const toast = (page) => page.locator('.toast')

/** Waits until no request is in flight, so that a count of them is final. */
export const rest = (page) => loadingBar(page).waitFor({ state: 'detached' })

/** The text that describes a field: its hint, or the server's message. */
export const noteOf = (page, label) =>
  page
    .getByLabel(label, { exact: true })
    .evaluate((field) => document.getElementById(field.getAttribute('aria-describedby')).textContent)

export async function logIn(page, username) {
  await page.getByLabel('Name').fill(username)
  await page.getByLabel('Password').fill('sample')
  await button(page, 'Log in').click()
  await page.locator('.me', { hasText: username }).waitFor({ state: 'attached' })
}

/** Returns the way to open the blog at `path`, as a guest or `as` a user, with a server and data of its own. */
export function blogOpener(folder, withProfile) {
  return async function withBlog(t, { path = '/', as, allow, viewport, ...options }, visit) {
    const data = createSampleData()
    const start = () => createApi({ data, latency: 0, wordTime: 0, ...options })
    let api = start()
    const server = await startServer(t, {
      folder,
      api: (request, response) => api(request, response),
      fallback: 'index.html',
    })

    /** Cuts every connection and refuses new ones. The function returned starts a new API on the same data. */
    server.stopApi = () => {
      api = (request) => request.socket.destroy()
      for (const { socket } of server.requests) socket.destroy()
      return () => (api = start())
    }

    await withProfile({ allow, ...(viewport && { viewport }) }, async (page) => {
      await page.goto(server.url + (as ? `/login?next=${path}` : path))
      if (as) await logIn(page, as)
      await heading(page).filter({ hasNotText: 'Log in' }).waitFor()
      await visit({ page, server, data })
    })
  }
}
