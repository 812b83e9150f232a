import { fileURLToPath } from 'node:url'
import { serve } from '../shared/serve.mjs'
import { createApi } from './server/api.mjs'

await serve(fileURLToPath(new URL('.', import.meta.url)), createApi())
