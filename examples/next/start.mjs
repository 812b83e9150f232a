import { once } from 'node:events'
import { createServer } from 'node:http'
import { createApi } from './api.mjs'
import { build, install, start } from './commands.mjs'

install()
build()

const api = createServer(createApi()).listen(0, '127.0.0.1')
await once(api, 'listening')

const next = start({ port: process.env.PORT ?? 3000, apiUrl: `http://127.0.0.1:${api.address().port}` })
next.stdout.pipe(process.stdout)
next.stderr.pipe(process.stderr)
next.on('exit', (code) => process.exit(code ?? 1))
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => next.kill(signal))
