import {
  createClient,
  createTask,
  Fetch,
  type FetchOptions,
  type FetchResult,
  type Run,
  type SkippableResult,
  type SuspenseResult,
  type TaskError,
  useFetch,
  useFetchAll,
  useInfiniteFetch,
  useSuspenseFetch,
  useUpdate,
} from 'fetchwell'
import * as v from 'valibot'
import { z } from 'zod'
import { fetchUser, type Todo, typeOf, type User } from './support'

const zodNames = z.array(z.string())
const valibotNames = v.array(v.string())
const zodDate = z.string().transform((text) => new Date(text))
const valibotDate = v.pipe(
  v.string(),
  v.transform((text) => new Date(text)),
)

const fetchAnything = createTask('anything', (page: number, { request }) => request(`/anything/${page}`))

export function useInferredOutput(isOpen: boolean) {
  typeOf(useFetch('/names', { schema: zodNames })).is<FetchResult<string[]>>()
  typeOf(useFetch('/names', { schema: valibotNames })).is<FetchResult<string[]>>()
  typeOf(useFetch('/now', { schema: zodDate })).is<FetchResult<Date>>()
  typeOf(useFetch('/now', { schema: valibotDate })).is<FetchResult<Date>>()
  typeOf(useFetch(isOpen && '/now', { schema: zodDate })).is<SkippableResult<Date>>()
  typeOf(useSuspenseFetch('/now', { schema: valibotDate })).is<SuspenseResult<Date>>()
  typeOf(useFetch(fetchAnything(1), { schema: zodDate })).is<FetchResult<Date, TaskError, undefined>>()
  typeOf(useFetch(isOpen && fetchAnything(1), { schema: zodDate })).is<SkippableResult<Date, TaskError, undefined>>()
}

export function useSelectAfterTheSchema(isOpen: boolean) {
  typeOf(useFetch('/now', { schema: zodDate, select: (date) => date.getTime() })).is<FetchResult<number>>()
  typeOf(useFetch('/now', { select: (date) => date.getTime(), schema: valibotDate })).is<FetchResult<number>>()
  const skippable = useFetch('/now', { schema: zodDate, select: (date) => date.getTime(), enabled: isOpen })
  typeOf(skippable).is<SkippableResult<number>>()
  const ofTask = useFetch(fetchAnything(1), { schema: zodDate, select: (date) => date.getTime() })
  typeOf(ofTask.data).is<number | undefined>()
}

export function useTheEntryAsReceived() {
  useFetch('/now', {
    schema: zodDate,
    initialData: '2000-01-01',
    poll(text) {
      typeOf(text).is<string>()
      return false
    },
  })
  useFetch(fetchUser(1), {
    schema: z.object({ id: z.number() }),
    poll(user) {
      typeOf(user).is<User>()
      return false
    },
  })
}

export function useASchemaBesideANamedType() {
  const options: FetchOptions<string[]> = { schema: zodNames }
  typeOf(useFetch('/names', options).data).is<string[] | undefined>()
  typeOf(useFetch<string[]>('/names', { schema: zodNames })).is<FetchResult<string[]>>()
  // @ts-expect-error they disagree
  useFetch<Todo[]>('/names', { schema: zodNames })
  // @ts-expect-error not a Standard Schema
  useFetch('/names', { schema: { parse: String } })
}

export function useASchemaForEachPage() {
  const ofUrl = useInfiniteFetch('/days', {
    schema: zodDate,
    getNext(last) {
      typeOf(last).is<string>()
      return { query: { after: last } }
    },
  })
  typeOf(ofUrl.data).is<Date[] | undefined>()
  const ofTask = useInfiniteFetch(fetchAnything(1), { schema: zodDate, getNext: (_, { pages }) => pages.length + 1 })
  typeOf(ofTask.data).is<Date[] | undefined>()
}

export function useASchemaElsewhere() {
  const client = createClient()
  typeOf(client.fetch('/now', { schema: zodDate })).is<Run<Date>>()
  typeOf(client.run('/now', { schema: valibotDate })).is<Run<Date>>()
  typeOf(client.fetch(fetchAnything(1), { schema: zodDate })).is<Run<Date, TaskError, undefined>>()
  typeOf(client.run(fetchAnything(1), { schema: zodDate })).is<Run<Date, TaskError, undefined>>()
  typeOf(useUpdate('/now', { schema: zodDate })[0]()).is<Run<Date>>()
  typeOf(useUpdate(fetchAnything, { schema: zodDate })[1].data).is<Date | undefined>()
  typeOf(useFetchAll([{ source: '/now', schema: zodDate }]).data).is<[Date] | undefined>()
}

export const components = [
  <Fetch key="url" source="/now" options={{ schema: zodDate }}>
    {({ data }) => {
      typeOf(data).is<Date | undefined>()
      return null
    }}
  </Fetch>,
  <Fetch key="task" source={fetchAnything(1)} options={{ schema: zodDate }}>
    {({ data }) => {
      typeOf(data).is<Date | undefined>()
      return null
    }}
  </Fetch>,
]
