import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { becomes } from '../support/eventually.mjs'
import { startServer } from '../support/server.mjs'

export const allow = /Failed to load resource|outbox could not use/

/** The first release as a script, or nothing in a checkout without it. */
export const releasedScript = () =>
  execFileSync(process.execPath, [join(import.meta.dirname, '../../offline/support/released.mjs')], {
    encoding: 'utf8',
  })

/**
 * Keeps each user's notes, and honours idempotency keys. `fault()` decides each write: 'refuse' answers 503, 'drop'
 * cuts the connection, 'lose' does so after applying it, and 'mute' applies it and never answers.
 */
export async function serveNotes(t, folder, released) {
  const answers = new Map()
  const site = { notes: [], applied: [], problems: [], fault: () => undefined }
  site.notesOf = (user) => site.notes.filter(({ by }) => by === user)

  function apply({ method, url }, body) {
    const note = method === 'POST' ? { ...body, id: site.notes.length + 1 } : site.notes[url.split('/')[2] - 1]
    if (!note) return void site.problems.push(`${method} ${url} names no note`)
    if (method === 'POST') site.notes.push(note)
    else note.edit = body.text
    site.applied.push(body)
    return { ...note }
  }

  async function api(request, response) {
    if (request.url === '/released.js') return response.end(released)
    const send = (data, status = 200) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(data))
    const [user, signIn] = request.headers.authorization.split(' ')
    if (request.method === 'GET') return send({ user, signIn: Number(signIn), notes: site.notesOf(user) })
    const body = await json(request).catch(() => undefined)
    if (!body) return
    const key = request.headers['idempotency-key']
    const fault = site.fault()
    if (body.by !== user) site.problems.push(`${body.text} of ${body.by} was sent as ${user}`)
    if (fault === 'refuse') return send({}, 503)
    if (fault !== 'drop' && !answers.has(key)) answers.set(key, apply(request, body))
    if (fault === 'drop' || fault === 'lose') request.socket.resetAndDestroy()
    else if (fault !== 'mute') send(answers.get(key) ?? {}, answers.get(key) ? 200 : 404)
  }
  return Object.assign(site, await startServer(t, { folder, api }))
}

export const whenReady = (tab) => becomes(() => tab.evaluate(() => !!window.app), true)

export async function openTabs(page, ...urls) {
  const tabs = []
  for (const url of urls) {
    const tab = tabs.length ? await page.context().newPage() : page
    await tab.goto(url)
    await whenReady(tab)
    tabs.push(tab)
  }
  return tabs
}

export const add = async (tab, text) => (await tab.evaluate((text) => window.app.add(text), text)).isStored
export const itemsIn = (tab) => tab.evaluate(() => window.app.queue.getState().items.length)
export const notesIn = (tab) => tab.evaluate(() => window.app.list()?.notes)
export const textsOf = (writes) => writes.map(({ text }) => text)

/** The writes that came after a later one of their page and user. */
export function overtaken(applied) {
  const last = new Map()
  return applied.filter(({ page, by, turn }) => {
    const isLate = last.get(page + by) >= turn
    last.set(page + by, turn)
    return isLate
  })
}
