import { fileURLToPath } from 'node:url'
import { serve } from '../shared/serve.mjs'
import { createApi } from './api.mjs'

await serve(fileURLToPath(new URL('.', import.meta.url)), createApi())
