import { JSDOM } from 'jsdom'

const { window } = new JSDOM()
Object.assign(globalThis, { window, document: window.document })

const { runApp } = await import('./app.mjs')
console.log(JSON.stringify(await runApp(process.env.API_URL)))
