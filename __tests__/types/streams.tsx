import { createClient, createTask, endpoint, useFetch, useSuspenseFetch, useUpdate } from 'fetchwell'
import { createProgress, type EventInfo, type Progress, stream, useProgress } from 'fetchwell/streams'
import { z } from 'zod'
import { typeOf } from './support'

type Token = { text: string }
type Prompt = { question: string }
type Tick = { name: string; price: number }
type Prices = Record<string, number>

const client = createClient()

export const answer = stream<Token, string, { body: Prompt }, { 429: { wait: number } }>('POST /chat', {
  initial: '',
  reduce: (text, token, info) => {
    typeOf(info).is<EventInfo>()
    return text + token.text
  },
  onSuccess: (text, { body }) => typeOf([text, body.question]).is<string[]>(),
})
export const prices = stream<Tick, Prices>('/prices', {
  live: true,
  initial: {},
  reduce: (all, tick) => ({ ...all, [tick.name]: tick.price }),
})
export const ticks = stream<Tick>('/ticks', { maxBytes: 1000, timeout: 5000 })

export function Reads() {
  const { loading, error, data, refetch } = useFetch(prices)
  void refetch().then((result) => result.error && typeOf(result.data).is<Prices | undefined>())
  typeOf(useSuspenseFetch(ticks).data).is<Tick[]>()
  typeOf(useSuspenseFetch(ticks, { select: (all) => all.length }).data).is<number>()
  typeOf(useSuspenseFetch(stream('/anything')).data).is<unknown[]>()
  if (loading) return null
  if (error) return typeOf(data).is<Prices | undefined>()
  typeOf(data).is<Prices>()
}

export function Chat() {
  const [ask, state] = useUpdate(answer)
  if (state.loading) typeOf(state.data).is<string | undefined>()
  if (state.error) typeOf(state.data).is<string | undefined>()
  if (state.error?.status === 429) typeOf(state.error.data).is<{ wait: number }>()
  if (state.status === 'success') typeOf(state.data).is<string>()
  // @ts-expect-error the body is required
  ask()
  void ask({ body: { question: 'Why?' } }).then(({ data, error }) =>
    error ? typeOf(data).is<string | undefined>() : typeOf(data).is<string>(),
  )
  return <button onClick={state.abort}>Stop</button>
}

export async function runs() {
  const { data, aborted } = await client.fetch(ticks)
  if (aborted) typeOf(data).is<Tick[] | undefined>()
  typeOf(await client.run(answer({ body: { question: '' } })).unwrap()).is<string>()
  typeOf(client.getData(prices)).is<Prices | undefined>()
  client.setData(prices, (old) => ({ ...old, tea: 2 }))
  void client.invalidate([prices, answer])
}

export async function inferred() {
  const counted = stream('/rooms/:room', {
    schema: z.object({ by: z.number() }),
    initial: 0,
    reduce: (sum, { by }) => sum + by,
  })
  typeOf(await client.fetch(counted({ params: { room: 1 } })).unwrap()).is<number>()
  // @ts-expect-error the path needs a room
  counted()
  typeOf(await client.fetch(stream('/names', { schema: z.string() })).unwrap()).is<string[]>()
  const text = stream('/text', { initial: '', reduce: (all, piece: string) => all + piece })
  typeOf(await client.fetch(text).unwrap()).is<string>()
  const latest = stream<Tick, Tick | null>('/ticks', { initial: null, reduce: (_, tick) => tick })
  typeOf(await client.fetch(latest).unwrap()).is<Tick | null>()
}

const listen = createTask('listen', async function* (room: string) {
  yield { text: room }
})
const generate = createTask('generate', async (_: void, { rejectWithValue }) => {
  if (Math.random()) return rejectWithValue({ why: 'busy' })
  return (async function* () {
    yield 1
  })()
})

export async function tasks() {
  typeOf(await client.fetch(stream(listen)('a')).unwrap()).is<Token[]>()
  const joined = stream(listen, { initial: '', reduce: (all, token) => all + token.text })
  typeOf(await client.fetch(joined('a')).unwrap()).is<string>()
  // @ts-expect-error the task takes a string
  joined(1)
  const stated = stream<Token, number, string>(listen, { initial: 0, reduce: (sum, { text }) => sum + text.length })
  typeOf(await client.fetch(stated('a')).unwrap()).is<number>()
  typeOf(await client.fetch(stream<Token>(listen)('a')).unwrap()).is<Token[]>()
  typeOf(await client.fetch(stream<number>(generate)).unwrap()).is<number[]>()
  const lengths = stream(listen, { schema: z.object({ text: z.string() }).transform(({ text }) => text.length) })
  typeOf(await client.fetch(lengths('a')).unwrap()).is<number[]>()
  const { error } = await client.fetch(stream(generate))
  if (error?.name === 'RejectedError' && error.data) typeOf(error.data.why).is<string>()
}

// @ts-expect-error the task gives no async iterable
stream(createTask('plain', async () => 1))
// @ts-expect-error a string cannot start empty by itself
stream<Token, string>('/a', { reduce: (text, token) => text + token.text })
// @ts-expect-error a string needs a reduce
stream<Token, string>('/a', { initial: '' })
// @ts-expect-error reduce must give the data
stream<Token, string>('/a', { initial: '', reduce: (_, token) => token })
// @ts-expect-error events are not read as blobs
stream('/a', { type: 'blob' })

export function Upload() {
  const progress = useProgress()
  typeOf(progress).is<Progress>()
  typeOf(progress.direction).is<'up' | 'down'>()
  typeOf(progress.fraction).is<number | undefined>()
  const [send] = useUpdate(endpoint<null, { body: FormData }>('POST /files'), { progress })
  send({ body: new FormData(), progress })
  void client.request('/file', { progress: createProgress(({ loaded }) => typeOf(loaded).is<number>()) })
  // @ts-expect-error a listener is no tracker
  void client.request('/file', { progress: () => {} })
  return <progress value={progress.fraction} />
}
