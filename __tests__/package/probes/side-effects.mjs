// Prints the timers, listeners and globals that loading the given modules adds, in a page or on a server.
import { createRequire } from 'node:module'

const [format, runtime, ...modules] = process.argv.slice(2)
const load = format === 'require' ? createRequire(import.meta.url) : (name) => import(name)

if (runtime === 'page') {
  const document = Object.assign(new EventTarget(), { visibilityState: 'visible' })
  Object.assign(globalThis, { window: globalThis, self: globalThis, document, addEventListener() {} })
  globalThis.requestAnimationFrame = globalThis.requestIdleCallback = () => 0
}
await load('react')

const effects = []
function watch(owner, name) {
  if (!owner[name]) return
  const record =
    (how) =>
    (target, ...rest) => {
      effects.push(name)
      return Reflect[how](target, ...rest)
    }
  owner[name] = new Proxy(owner[name], { apply: record('apply'), construct: record('construct') })
}
for (const name of ['setTimeout', 'setInterval', 'setImmediate', 'requestAnimationFrame', 'requestIdleCallback']) {
  watch(globalThis, name)
}
for (const name of ['addEventListener', 'BroadcastChannel', 'MessageChannel']) watch(globalThis, name)
watch(EventTarget.prototype, 'addEventListener')
watch(process, 'on')

const globals = new Set(Reflect.ownKeys(globalThis))
for (const name of modules) await load(name)
effects.push(
  ...Reflect.ownKeys(globalThis)
    .filter((name) => !globals.has(name))
    .map(String),
)
console.log(JSON.stringify(effects))
