import { openapi } from 'fetchwell/openapi'
import { typeOf } from './support'
import { client } from './support-endpoints'

// As openapi-typescript writes them with `--read-write-markers` and `--immutable`.
type $Read<Value> = { readonly $read: Value }
type $Write<Value> = { readonly $write: Value }

interface User {
  readonly id: $Read<number>
  readonly name: string
  readonly notes?: ReturnType<typeof JSON.parse>
  readonly password: $Write<string>
  readonly friends?: readonly User[]
  readonly team?: { readonly since?: $Read<string>; readonly extra: unknown } | null
}
interface Row {
  readonly at: number
}

type Body<Type extends string, Value> = { readonly content: { readonly [Key in Type]: Value } }
type Get<Type extends string, Value = string> = {
  readonly get: { readonly responses: { readonly 200: Body<Type, Value>; readonly 404: Body<Type, Value> } }
}

interface paths {
  readonly '/users/{id}': {
    readonly put: {
      readonly parameters: { readonly path: { readonly id: number }; readonly query?: { readonly like?: User } }
      readonly requestBody: Body<'application/json', User>
      readonly responses: { readonly 200: Body<'application/json', User>; readonly 409: Body<'application/json', User> }
    }
  }
  readonly '/rows': Get<'application/x-ndjson', readonly Row[]>
  readonly '/row': Get<'application/jsonl', Row>
  readonly '/deep': Get<'application/json', { a: { b: { c: { d: { id: $Read<number> }[] }[] }[] }[] }>
  readonly '/code': Get<'text/plain'>
  readonly '/page': Get<'text/html; charset=utf-8'>
  readonly '/table': Get<'text/csv'>
  readonly '/file': Get<'application/octet-stream'>
}

export const api = openapi<paths>()
export const putUser = api('PUT /users/{id}', {
  pathStyles: { id: { style: 'matrix' } },
  queryStyles: { like: { style: 'deepObject', allowReserved: true } },
})

export async function markers() {
  const params = { id: 1 }
  const body = { name: 'a', password: 'b', friends: [{ name: 'c', password: 'd', team: { extra: 1 } }] }
  const { data, error } = await client.run(putUser({ params, body, query: { like: body } }))
  if (error?.status === 409) typeOf(error.data.id).is<number>()
  if (error) return
  typeOf(data.id).is<number>()
  typeOf(data.notes).is<User['notes']>()
  typeOf(data.friends?.[0]?.team?.since).is<string | undefined>()
  typeOf((await client.fetch(api('GET /deep')).unwrap()).a[0]!.b[0]!.c[0]!.d[0]!.id).is<number>()
  // @ts-expect-error a response has no write-only field
  void data.password
  // @ts-expect-error a request needs its write-only field
  putUser({ params, body: { name: 'a' } })
  // @ts-expect-error a request has no read-only field
  putUser({ params, body: { id: 1, name: 'a', password: 'b' } })
}

type TextOrJson = string | number | boolean | object | null

export async function formats() {
  typeOf(await client.fetch(api('GET /rows')).unwrap()).is<readonly Row[]>()
  typeOf(await client.fetch(api('GET /row')).unwrap()).is<Row[]>()
  typeOf(await client.fetch(api('GET /code')).unwrap()).is<TextOrJson>()
  typeOf(await client.fetch(api('GET /page')).unwrap()).is<TextOrJson>()
  typeOf(await client.fetch(api('GET /table')).unwrap()).is<string>()
  typeOf(await client.fetch(api('GET /file')).unwrap()).is<Blob | object>()
  typeOf(await client.fetch(api('GET /code', { type: 'text' })).unwrap()).is<string>()
  typeOf(await client.fetch(api('GET /rows', { type: 'text' })).unwrap()).is<string>()
  typeOf(await client.fetch(api('GET /file', { type: 'blob' })).unwrap()).is<Blob>()
  typeOf(await client.fetch(api('GET /table', { type: 'arrayBuffer' })).unwrap()).is<ArrayBuffer>()
  api('GET /code', { type: 'text', onSuccess: (code) => typeOf(code).is<string>() })

  const { error } = await client.fetch(api('GET /file', { type: 'blob' }))
  if (error?.status === 404) typeOf(error.data).is<TextOrJson>()
}
