import { JSDOM } from 'jsdom'

const { window } = new JSDOM()
// A request that never answers, so that the widget shows only what its client already has.
Object.assign(globalThis, { window, document: window.document, fetch: () => new Promise(() => {}) })
globalThis.navigator ??= window.navigator

await import('./app.mjs')
console.log(window.outcome)
