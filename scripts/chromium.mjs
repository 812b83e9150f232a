import { launch } from './browsers.mjs'

/** Starts the Chromium at `CHROMIUM_PATH`, else the one on `PATH`, with `flags` added. */
export const launchChromium = (...flags) => launch('chromium', ...flags)
