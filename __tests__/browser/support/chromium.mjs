// Chromium over its own debugging protocol. Under Playwright a page is always visible, so it cannot be frozen, and
// the back/forward cache is off.
import { spawn } from 'node:child_process'
import { EventEmitter, once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { launchOptions } from '../../../scripts/browsers.mjs'
import { becomes, inTime } from './eventually.mjs'
import { toSource } from './source.mjs'
import { Profile, Tab } from './tab.mjs'

const FLAGS = [
  '--headless',
  '--remote-debugging-pipe',
  '--no-startup-window',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-dev-shm-usage',
  '--disable-extensions',
  '--disable-sync',
  '--password-store=basic',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
]

/** Messages are JSON, each ended by a zero byte. `events` emits under the id of the session that one is from or about. */
function connect(input, output) {
  const events = new EventEmitter()
  let lastId = 0
  let rest = ''
  output.setEncoding('utf8').on('data', (chunk) => {
    const texts = (rest + chunk).split('\0')
    rest = texts.pop()
    for (const message of texts.map((text) => JSON.parse(text))) {
      events.emit(message.id ?? message.sessionId ?? message.params.sessionId, message)
    }
  })
  // Both ends break when the browser is killed.
  for (const pipe of [input, output]) pipe.on('error', () => {})

  async function send(method, params, sessionId) {
    const id = ++lastId
    input.write(`${JSON.stringify({ id, method, params, sessionId })}\0`)
    const [{ result, error }] = await once(events, id)
    if (error) throw new Error(`${method}: ${error.message}`)
    return result
  }
  return { events, send }
}

class ChromiumTab extends Tab {
  #connection
  #targetId
  #sessionId
  #events = new EventEmitter()

  constructor(profile, connection, targetId, sessionId) {
    super(profile)
    this.#connection = connection
    this.#targetId = targetId
    this.#sessionId = sessionId
    connection.events.on(sessionId, ({ method, params }) => this.#events.emit(method, params))

    // A page that comes out of the back/forward cache reports its old lines again.
    const reported = new Set()
    const onceEach = (report) => (event) => {
      const key = `${event.timestamp} ${toSource(event.args?.map(({ value }) => value))}`
      if (!reported.has(key)) report(event)
      reported.add(key)
    }
    const textOf = (value) => value.description ?? String(value.value)
    this.#events
      .on(
        'Runtime.consoleAPICalled',
        onceEach(({ type, args }) => profile.reportLine(this, type, args.map(textOf).join(' '))),
      )
      .on(
        'Runtime.exceptionThrown',
        onceEach(({ exceptionDetails: { exception, text } }) =>
          profile.reportError(this, exception ? textOf(exception) : text),
        ),
      )
      .on('Log.entryAdded', ({ entry }) => profile.reportLine(this, entry.level, entry.text))
  }

  /** Sends any command of the protocol to this tab, such as `Debugger.pause`. */
  send(method, params) {
    return inTime(method, this.#connection.send(method, params, this.#sessionId))
  }

  async run(expression) {
    const command = this.#connection.send('Runtime.evaluate', { expression, awaitPromise: true }, this.#sessionId)
    const { result, exceptionDetails } = await this.#whileOpen(command)
    if (exceptionDetails) throw new Error(result.description)
    return result.value
  }

  /** The browser never answers a command whose tab has crashed or closed. */
  #whileOpen(command) {
    return new Promise((resolve, reject) => {
      const fail = () => reject(new Error('The tab has crashed or closed.'))
      this.#events.setMaxListeners(0).once('gone', fail)
      command.then(resolve, reject).finally(() => this.#events.off('gone', fail))
    })
  }

  async #navigate(method, params) {
    const committed = once(this.#events, 'Page.frameNavigated')
    const { errorText } = await this.send(method, params)
    if (errorText) throw new Error(`${params.url}: ${errorText}`)
    await inTime(method, committed)
    await becomes(() => this.evaluate('document.readyState'), 'complete')
  }

  goto(url) {
    return this.#navigate('Page.navigate', { url })
  }

  reload() {
    return this.#navigate('Page.reload')
  }

  goBack() {
    return this.#go(-1)
  }

  goForward() {
    return this.#go(1)
  }

  async #go(step) {
    const { entries, currentIndex } = await this.send('Page.getNavigationHistory')
    await this.#navigate('Page.navigateToHistoryEntry', { entryId: entries[currentIndex + step].id })
  }

  async addInitScript(work, input) {
    await this.send('Page.addScriptToEvaluateOnNewDocument', { source: `(${work})(${toSource(input)})` })
  }

  async #setWindow(windowState) {
    const { windowId } = await this.send('Browser.getWindowForTarget')
    await this.send('Browser.setWindowBounds', { windowId, bounds: { windowState } })
  }

  async hide() {
    await this.#setWindow('minimized')
    await becomes(() => this.evaluate('document.visibilityState'), 'hidden')
  }

  async show() {
    await this.#setWindow('normal')
    await becomes(() => this.evaluate('document.visibilityState'), 'visible')
  }

  /** Hides the page and freezes it. Its timers and requests wait, but `evaluate` can still read its variables. */
  async freeze() {
    await this.hide()
    await this.send('Page.setWebLifecycleState', { state: 'frozen' })
  }

  /** Lets a frozen page run again, and shows it. */
  async resume() {
    await this.send('Page.setWebLifecycleState', { state: 'active' })
    await this.show()
  }

  /** Kills the tab's process, so that the page gets no event. `reload` or `goto` brings the tab back. */
  async crash() {
    const crashed = once(this.#events, 'Inspector.targetCrashed')
    this.#connection.send('Page.crash', {}, this.#sessionId).catch(() => {})
    await inTime('Page.crash', crashed)
    this.#events.emit('gone')
  }

  async screenshot({ path } = {}) {
    const png = Buffer.from((await this.send('Page.captureScreenshot')).data, 'base64')
    if (path) writeFileSync(path, png)
    return png
  }

  async close() {
    const closed = once(this.#events, 'Target.detachedFromTarget')
    await this.#connection.send('Target.closeTarget', { targetId: this.#targetId })
    await inTime('Target.closeTarget', closed)
    this.#events.emit('gone')
  }
}

/** A Chromium of its own, on a new profile on disk. */
export class ChromiumProfile extends Profile {
  #folder = mkdtempSync(join(tmpdir(), 'fetchwell-profile-'))
  #viewport
  #browser
  #exited
  #connection

  constructor({ viewport }) {
    super()
    const { executablePath, args } = launchOptions('chromium', [...FLAGS, `--user-data-dir=${this.#folder}`])
    this.#viewport = viewport
    this.#browser = spawn(executablePath, args, {
      detached: true,
      // So that crash reports, and what a killed browser leaves behind, go when the profile does.
      env: { ...process.env, TMPDIR: this.#folder, XDG_CONFIG_HOME: this.#folder },
      stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
    })
    this.#exited = once(this.#browser, 'exit')
    this.#connection = connect(...this.#browser.stdio.slice(3))
  }

  /** Each tab has a window of its own, so that opening one does not hide another. */
  async newPage() {
    const send = (method, params) => inTime(method, this.#connection.send(method, params))
    const { targetId } = await send('Target.createTarget', { url: 'about:blank', newWindow: true })
    const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true })
    const tab = new ChromiumTab(this, this.#connection, targetId, sessionId)
    await Promise.all(['Page', 'Runtime', 'Log', 'Inspector'].map((domain) => tab.send(`${domain}.enable`)))
    await tab.send('Emulation.setDeviceMetricsOverride', { ...this.#viewport, deviceScaleFactor: 1, mobile: false })
    return tab
  }

  async close() {
    process.kill(-this.#browser.pid, 'SIGKILL')
    await this.#exited
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 5 })
  }
}
