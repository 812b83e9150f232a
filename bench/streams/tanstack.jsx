// It keeps its own scheduler here: notifying in a microtask would make it render once for every event.
import {
  experimental_streamedQuery as streamedQuery,
  QueryClient,
  QueryClientProvider,
  useQuery,
} from '@tanstack/react-query'
import { createParser } from 'eventsource-parser'

async function* streamFn({ queryKey: [url], signal }) {
  const reader = (await fetch(url, { signal })).body.getReader()
  const decoder = new TextDecoder()
  const events = []
  const parser = createParser({ onEvent: ({ data }) => events.push(JSON.parse(data)) })
  for (let chunk; (chunk = (await reader.read()).value);) {
    parser.feed(decoder.decode(chunk, { stream: true }))
    yield* events.splice(0)
  }
}

const text = streamedQuery({ streamFn, initialValue: '', reducer: (all, event) => all + event.text })
const list = streamedQuery({ streamFn })

export function create() {
  const client = new QueryClient()
  return {
    Provider: ({ children }) => <QueryClientProvider client={client}>{children}</QueryClientProvider>,
    useText: () => useQuery({ queryKey: ['/text'], queryFn: text }).data,
    useList: () => useQuery({ queryKey: ['/list'], queryFn: list }).data,
  }
}
