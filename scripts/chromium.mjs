import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe']

/** Starts the Chromium at `CHROMIUM_PATH`, else the one on `PATH`, with `flags` added. */
export function launchChromium(...flags) {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)))
  const executablePath = process.env.CHROMIUM_PATH || onPath.find(existsSync)
  if (!executablePath) throw new Error('No Chromium was found on PATH. Install it, or set CHROMIUM_PATH.')
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', ...flags] })
}
