import { fileURLToPath } from 'node:url'

export default {
  // Next would otherwise take the repository, which has a lockfile too, for the root of this app.
  turbopack: { root: fileURLToPath(new URL('.', import.meta.url)) },
}
