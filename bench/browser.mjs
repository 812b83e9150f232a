import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const SAMPLE_TIMEOUT = 180_000

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome']
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)))
  const found = process.env.CHROMIUM_PATH || onPath.find(existsSync)
  if (!found) throw new Error('No Chromium was found on PATH. Install it, or set CHROMIUM_PATH.')
  return found
}

async function serveBlankPage() {
  const server = createServer((_request, response) => {
    // An isolated page gets a clock that ticks in 5 µs, where others get 100 µs.
    response.writeHead(200, {
      'content-type': 'text/html',
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    })
    response.end('<!doctype html><link rel="icon" href="data:,">')
  })
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  return `http://127.0.0.1:${server.address().port}/`
}

/** Starts Chromium. `sample(code, workload, profiles?)` runs one workload of a bundle in a page of its own. */
export async function launch() {
  const url = await serveBlankPage()
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--js-flags=--expose-gc', '--disable-gpu', '--disable-quic'],
  })
  const context = await browser.newContext()

  async function sample(code, workload, profiles) {
    const page = await context.newPage()
    let timer
    const failure = new Promise((_resolve, reject) => {
      page.on('pageerror', reject)
      timer = setTimeout(reject, SAMPLE_TIMEOUT, new Error('The page never showed what the workload waits for.'))
    })
    try {
      const devtools = await context.newCDPSession(page)
      await page.exposeFunction('heapUsage', () => heapUsage(devtools))
      if (profiles) await exposeProfiler(page, devtools, profiles)
      await page.goto(url)
      await page.addScriptTag({ content: `${code}\n//# sourceURL=bundle.js` })
      return await Promise.race([page.evaluate((name) => window.sample(name), workload), failure])
    } finally {
      clearTimeout(timer)
      await page.close()
    }
  }

  return { sample, version: browser.version(), close: () => browser.close() }
}

async function heapUsage(devtools) {
  // An object that spans the JavaScript heap and the browser's own can take a second pass to go.
  for (let pass = 0; pass < 3; pass++) await devtools.send('HeapProfiler.collectGarbage')
  const { usedSize, embedderHeapUsedSize = 0, backingStorageSize = 0 } = await devtools.send('Runtime.getHeapUsage')
  return { script: usedSize, total: usedSize + embedderHeapUsedSize + backingStorageSize }
}

async function exposeProfiler(page, devtools, profiles) {
  await devtools.send('Profiler.enable')
  await devtools.send('Profiler.setSamplingInterval', { interval: 200 })
  await page.exposeFunction('startProfile', () => devtools.send('Profiler.start'))
  await page.exposeFunction('stopProfile', async () => {
    profiles.push((await devtools.send('Profiler.stop')).profile)
  })
}
