import { infinite, useSuspenseFetch, useSuspenseInfiniteFetch, useUpdate } from 'fetchwell'
import { openapi } from 'fetchwell/openapi'
import { z } from 'zod'
import { typeOf } from './support'
import { client } from './support-endpoints'
import type { Crash, paths, Pet, Refusal } from './support-paths'

export const api = openapi<paths>()
export const getPet = api('GET /pet/{petId}', { staleTime: 60_000 })
export const listPets = api('GET /pet', {
  query: { limit: 20 },
  queryStyles: { tags: { style: 'pipeDelimited', explode: false } },
})
export const addPet = api('POST /pet', {
  optimistic: (patch, { body }) => patch(listPets, (pets) => pets && [...pets, { id: 0, ...body }]),
  onSuccess: (pet) => typeOf(pet).is<Pet>(),
  onError: (error) => error.status === 422 && typeOf(error.data).is<string[]>(),
  idOf: (pet) => pet.id,
  invalidates: listPets,
})
const compare = api('GET /compare/{base}...{head}', { type: 'text' })

const params = { petId: 1 }

export function useData() {
  typeOf(useSuspenseFetch(getPet({ params })).data).is<Pet>()
  typeOf(useSuspenseFetch(listPets).data).is<Pet[] | null>()
  typeOf(useSuspenseFetch(api('GET /pet:search')).data).is<Pet[]>()
  typeOf(useSuspenseFetch(api('GET /pet/{petId}/photo')({ params })).data).is<Blob>()
  typeOf(useSuspenseFetch(compare({ params: { base: 'a', head: 'b' } })).data).is<string>()
  const pages = infinite(listPets, { getNext: (last) => last && { query: { limit: last.length } } })
  typeOf(useSuspenseInfiniteFetch(pages({ query: { tags: ['a'] } })).data).is<(Pet[] | null)[]>()
}

export async function headersAreOptional() {
  listPets({ headers: { 'X-Version': 2, 'Accept-Language': 'en' }, context: 'anything' })
  const { data, error } = await client.fetch(getPet({ params, headers: new Headers() }))
  if (!error) typeOf(data).is<Pet>()
  typeOf(await client.run(api('DELETE /pet/{petId}')({ params })).unwrap()).is<null>()
}

export function useBodies() {
  const [upload, { data }] = useUpdate(api('POST /pet/{petId}/photo'), { params })
  upload({ body: new FormData() })
  upload()
  typeOf(data).is<Pet | undefined>()

  const [, { error }] = useUpdate(addPet)
  if (error?.status === 422) typeOf(error.data).is<string[]>()
  if (error?.status === 404) typeOf(error.data).is<Refusal>()
  if (error?.status === 503) typeOf(error.data).is<Crash>()
}

export function useASchema() {
  const getName = api('GET /pet/{petId}', { schema: z.object({ name: z.string() }).transform(({ name }) => name) })
  typeOf(useSuspenseFetch(getName({ params })).data).is<string>()
  typeOf(client.getData(getName({ params }))).is<Pet | undefined>()
}
