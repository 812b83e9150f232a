import { existsSync, readlinkSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium, firefox } from 'playwright-core'

// Chromium and Firefox call their makers' hosts unasked, so here they can neither look up a name nor use a proxy.
const BROWSERS = {
  chromium: {
    driver: chromium,
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'],
    profileLock: 'SingletonLock',
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
    ],
  },
  firefox: {
    driver: firefox,
    commands: ['firefox-esr', 'firefox', 'firefox.exe'],
    profileLock: 'lock',
    args: [],
    options: {
      // The stock browser, over WebDriver BiDi. From 1.65 playwright-core sends a command that ESR 153 does not know.
      channel: 'moz-firefox',
      firefoxUserPrefs: {
        'network.dns.disabled': true,
        'network.trr.mode': 5,
        'network.proxy.type': 0,
        'network.captive-portal-service.enabled': false,
        'dom.push.connection.enabled': false,
      },
    },
  },
  // Not Playwright's: `__tests__/browser/support/webkit.mjs` starts and drives it.
  webkit: { commands: ['WebKitWebDriver'] },
}

export const BROWSER_NAMES = Object.keys(BROWSERS)

function settingsOf(name) {
  if (!Object.hasOwn(BROWSERS, name)) throw new Error(`"${name}" is not one of ${BROWSER_NAMES.join(', ')}.`)
  return BROWSERS[name]
}

/** The program at `CHROMIUM_PATH`, `FIREFOX_PATH` or `WEBKIT_PATH`, else the one on `PATH`. */
export function executableOf(name) {
  const { commands } = settingsOf(name)
  const variable = `${name.toUpperCase()}_PATH`
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => commands.map((file) => join(folder, file)))
  const executablePath = process.env[variable] || onPath.find(existsSync)
  if (!executablePath) throw new Error(`No ${name} was found on PATH. Install it, or set ${variable}.`)
  return executablePath
}

export function launchOptions(name, flags = []) {
  const { args, options } = settingsOf(name)
  return { ...options, executablePath: executableOf(name), args: [...args, ...flags] }
}

/** Starts Chromium or Firefox under Playwright, with `flags` added. */
export function launch(name, ...flags) {
  return settingsOf(name).driver.launch(launchOptions(name, flags))
}

/** Starts the browser on the profile in `folder`. `pid` leads the group that holds all of its processes. */
export async function launchOnProfile(name, folder, contextOptions) {
  const { driver, profileLock } = settingsOf(name)
  const context = await driver.launchPersistentContext(folder, { ...contextOptions, ...launchOptions(name) })
  // The driver does not tell the pid, but both browsers lock a profile with a link whose target ends in it.
  const pid = Number(readlinkSync(join(folder, profileLock)).match(/\d+$/)[0])
  return { context, pid }
}
