// WebKitGTK over plain WebDriver. Playwright drives only its own patched build of WebKit.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { executableOf } from '../../../scripts/browsers.mjs'
import { eventually, inTime } from './eventually.mjs'
import { Profile, Tab } from './tab.mjs'

/** WebDriver cannot read the console, so `setUpBuild` starts each page with this. Every command collects its lines. */
export function recordConsole() {
  const lines = (window.__lines = [])
  for (const [method, type] of Object.entries({ log: 'log', info: 'info', warn: 'warning', error: 'error' })) {
    console[method] = (...values) => void lines.push([type, values.map(String).join(' ')])
  }
  const uncaught = (error) => lines.push(['uncaught', `${error}\n${error?.stack ?? ''}`])
  window.addEventListener('error', ({ error, message }) => uncaught(error ?? message))
  window.addEventListener('unhandledrejection', ({ reason }) => uncaught(reason))
}

/**
 * In the page: starts job `id` if there is an `expression`, and waits a moment for its result. The driver does one
 * command at a time, so a longer wait would keep a test from using any tab meanwhile.
 */
async function advance(id, expression, done) {
  const jobs = (window.__jobs ??= {})
  if (expression) jobs[id] = Promise.resolve(expression).then((text) => (0, eval)(text))
  const moment = new Promise((resolve) => setTimeout(resolve, 20, {}))
  const job = jobs[id]?.then((result) => ({ result })) ?? Promise.reject('The page was left during evaluate.')
  const outcome = await Promise.race([job, moment]).catch((error) => ({ failure: String(error) }))
  done({ ...outcome, lines: window.__lines?.splice(0) ?? [] })
}

let lastJob = 0

class WebKitTab extends Tab {
  #send

  constructor(profile, send) {
    super(profile)
    this.#send = send
  }

  async run(expression) {
    const id = ++lastJob
    for (let args = [id, expression]; ; args = [id, '']) {
      const script = `(${advance})(...arguments)`
      const { result, failure, lines } = await this.#send('POST /execute/async', { script, args })
      for (const [type, text] of lines) {
        if (type === 'uncaught') this.context().reportError(this, text)
        else this.context().reportLine(this, type, text)
      }
      if (failure) throw new Error(failure)
      if (result !== undefined) return result
    }
  }

  collectLines() {
    return this.run('""')
  }

  async #leave(command, body = {}) {
    await this.collectLines()
    await this.#send(command, body)
  }

  goto(url) {
    return this.#leave('POST /url', { url })
  }

  reload() {
    return this.#leave('POST /refresh')
  }

  goBack() {
    return this.#leave('POST /back')
  }

  goForward() {
    return this.#leave('POST /forward')
  }

  async close() {
    await this.#leave('DELETE /window')
    this.emit('close')
  }
}

/** A session of the driver. Its storage is in memory, as in a private window. */
class WebKitProfile extends Profile {
  #send
  #tabs = new Set()
  #queue = Promise.resolve()
  // The window that a session starts with stays blank and open, since closing the last one would end the session.
  #blank
  #current

  constructor(send, blank) {
    super()
    this.#send = send
    this.#blank = this.#current = blank
  }

  /** A command goes to the driver's current window, so nothing may come between the switch and the command. */
  #sendTo(handle, command, body) {
    const sent = this.#queue.then(async () => {
      if (this.#current !== handle) await this.#send('POST /window', { handle })
      this.#current = handle
      return this.#send(command, body)
    })
    this.#queue = sent.catch(() => {})
    return sent
  }

  async newPage() {
    const { handle } = await this.#sendTo(this.#blank, 'POST /window/new', { type: 'window' })
    const tab = new WebKitTab(this, (command, body) => this.#sendTo(handle, command, body))
    this.#tabs.add(tab.once('close', () => this.#tabs.delete(tab)))
    return tab
  }

  #collectLines() {
    return Promise.all([...this.#tabs].map((tab) => tab.collectLines()))
  }

  waitForEvent(name) {
    let event
    this.once(name, (first) => (event = first))
    return eventually(async () => {
      await this.#collectLines()
      return event ?? assert.fail(`No tab reported a ${name} event.`)
    })
  }

  close() {
    return this.#collectLines().finally(() => this.#send('DELETE '))
  }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Starts the driver on a display of its own. It has one profile open at a time. */
export async function launchWebKit() {
  const port = await freePort()
  // The driver and the display end when the shell's input does, which is also when this process is killed.
  const script = `"$0" --port=${port} & read _; kill $!`
  const shell = spawn('xvfb-run', ['-a', 'sh', '-c', script, executableOf('webkit')], {
    stdio: ['pipe', 'ignore', 'ignore'],
    // With no graphics card, compositing doubles the time that a window takes to open.
    env: { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: '1' },
  })
  await once(shell, 'spawn')
  const exited = once(shell, 'exit')
  const close = () => (shell.stdin.end(), exited)

  const under = (prefix) => async (command, body) => {
    const [method, path] = command.split(' ')
    const init = { method, body: method === 'POST' ? JSON.stringify(body) : undefined }
    const response = await inTime(command, fetch(`http://127.0.0.1:${port}${prefix}${path}`, init))
    const { value } = await response.json()
    if (!response.ok) throw new Error(`${command}: ${value.error}. ${value.message}`)
    return value
  }

  async function newContext() {
    await eventually(() => under('')('GET /status'))
    const capabilities = { alwaysMatch: { proxy: { proxyType: 'direct' } } }
    const { sessionId } = await under('')('POST /session', { capabilities })
    const send = under(`/session/${sessionId}`)
    return new WebKitProfile(send, await send('GET /window'))
  }

  return { newContext, close }
}
