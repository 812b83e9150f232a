import { once } from 'node:events'
import { createServer } from 'node:http'
import { launchChromium } from '../scripts/chromium.mjs'

const SAMPLE_TIMEOUT = 180_000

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

/**
 * Starts Chromium. `sample(code, workload)` runs one workload of a bundle in a newly loaded page. Given `profiles`,
 * it adds to that list a CPU profile of each timed part.
 */
export async function launch(profiles) {
  const url = await serveBlankPage()
  const browser = await launchChromium('--js-flags=--expose-gc')
  const page = await browser.newPage()
  const devtools = await page.context().newCDPSession(page)
  await page.exposeFunction('heapUsage', () => heapUsage(devtools))
  if (profiles) await exposeProfiler(page, devtools, profiles)

  async function sample(code, workload) {
    let timer
    const failure = new Promise((_resolve, reject) => {
      page.on('pageerror', reject)
      timer = setTimeout(reject, SAMPLE_TIMEOUT, new Error('The page never showed what the workload waits for.'))
    })
    const run = async () => {
      await page.goto(url)
      await page.addScriptTag({ content: `${code}\n//# sourceURL=bundle.js` })
      return page.evaluate((name) => window.sample(name), workload)
    }
    try {
      return await Promise.race([run(), failure])
    } finally {
      clearTimeout(timer)
      page.removeAllListeners('pageerror')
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
