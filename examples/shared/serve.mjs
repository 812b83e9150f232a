import { basename, join } from 'node:path'
import react from '@vitejs/plugin-react'
import { createServer } from 'vite'
import { ensureLibraryBuilt, libraryRoot } from './library.mjs'

/** Serves the Vite app in `root` with `api` under `/api`, on `PORT` or the first free port from 5173. */
export async function serve(root, api) {
  ensureLibraryBuilt()
  const name = basename(root)
  const server = await createServer({
    root,
    configFile: false,
    cacheDir: join(libraryRoot, 'node_modules/.vite', name),
    plugins: [
      // fetchwell is linked rather than installed here, so Fast Refresh has to be told that it is not app code.
      react({ exclude: [/\/node_modules\//, /\/dist\/.*\.mjs$/] }),
      { name: 'api', configureServer: ({ middlewares }) => void middlewares.use('/api', api) },
    ],
    server: { host: '127.0.0.1', port: Number(process.env.PORT ?? 5173) },
  })
  await server.listen()
  console.log(`The ${name} example is running at ${server.resolvedUrls.local[0]}`)
}
