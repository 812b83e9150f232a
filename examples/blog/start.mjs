import { fileURLToPath } from 'node:url'
import { serve } from '../shared/serve.mjs'
import { createApi } from './server/api.mjs'
import { createSampleData } from './server/sample-data.mjs'

await serve(fileURLToPath(new URL('.', import.meta.url)), createApi({ data: createSampleData() }))
