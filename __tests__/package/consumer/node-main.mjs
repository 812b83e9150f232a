import { JSDOM } from 'jsdom'

const { window } = new JSDOM()
Object.assign(globalThis, { window, document: window.document })
// react-dom reads it, and Node has its own only from version 21.
globalThis.navigator ??= window.navigator

const { runApp } = await import('./app.mjs')
console.log(JSON.stringify(await runApp(process.env.API_URL)))
