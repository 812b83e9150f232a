// A small document's types, in the form that openapi-typescript writes.

export interface Pet {
  id: number
  name: string
}
export interface Refusal {
  reason: string
}
export interface Crash {
  trace: string
}

type Json<Body> = { headers: { [name: string]: unknown }; content: { 'application/json': Body } }
type Empty = { headers: { [name: string]: unknown }; content?: never }
type NoParameters = { query?: never; header?: never; path?: never; cookie?: never }
type PetId = { query?: never; header?: never; path: { petId: number }; cookie?: never }

export interface paths {
  '/pet': {
    parameters: NoParameters
    get: {
      parameters: { query: { limit: number; tags?: string[] }; header: { 'X-Version': number }; path?: never }
      requestBody?: never
      responses: { 200: Json<Pet[]>; 204: Empty }
    }
    post: {
      parameters: NoParameters
      requestBody: { content: { 'application/json': { name: string }; 'application/xml': { name: string } } }
      responses: { 201: Json<Pet>; 422: Json<string[]>; '4XX': Json<Refusal>; default: Json<Crash> }
    }
    put?: never
  }
  '/pet/{petId}': {
    parameters: NoParameters
    get: { parameters: PetId; requestBody?: never; responses: { 200: Json<Pet>; 500: Empty } }
    delete: { parameters: PetId; requestBody?: never; responses: { 204: Empty; 404: Empty } }
    put?: never
  }
  '/pet/{petId}/photo': {
    get: { parameters: PetId; requestBody?: never; responses: { 200: { content: { 'image/png': string } } } }
    post: {
      parameters: PetId
      requestBody?: { content: { 'multipart/form-data': { file: string } } }
      responses: { '2XX': Json<Pet> }
    }
  }
  '/pet:search': { get: { parameters: NoParameters; requestBody?: never; responses: { default: Json<Pet[]> } } }
  '/compare/{base}...{head}': {
    get: {
      parameters: { query?: never; header?: never; path: { base: string; head: string } }
      requestBody?: never
      responses: { 200: { content: { 'text/plain': string } } }
    }
  }
}
