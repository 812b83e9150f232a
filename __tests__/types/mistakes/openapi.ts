// Each line that ends in `says:` must fail to compile, with a short message that holds the text which follows.
import { addPet, api, getPet, listPets } from '../openapi'
import { client } from '../support-endpoints'

const params = { petId: 1 }

api('PUT /pet/{petId}') // says: "DELETE /pet/{petId}"
api('GET /pets/{petId}') // says: "GET /pets/{petId}"
api('/pet') // says: "GET /pet"
api('GET /pet', { staletime: 1 }) // says: 'staletime'
api('GET /pet', { method: 'PUT' }) // says: 'method'
api('GET /pet', { query: { limt: 1 } }) // says: 'limt'
api('GET /pet', { queryStyles: { tagz: {} } }) // says: 'tagz'
api('GET /pet', { queryStyles: { tags: { style: 'pipes' } } }) // says: "pipes"
api('GET /pet')({ query: {} }) // says: 'limit'
api('GET /pet:search')({ params: { search: 'a' } }) // says: search
api('GET /compare/{base}...{head}')({ params: { base: 'a' } }) // says: 'head'
api('POST /pet/{petId}/photo')({ params, body: { file: '' } }) // says: 'FormData'
getPet({ params: { petID: 1 } }) // says: 'petID'
getPet({ params: { petId: 1, name: 'a' } }) // says: 'name'
getPet({ params: { petId: '1' } }) // says: 'string' is not assignable to type 'number'
getPet({ params, body: {} }) // says: 'body'
getPet({ params, query: { full: true } }) // says: 'query'
listPets({ query: { tag: 'a' } }) // says: 'tag'
listPets({ headers: { 'X-Version': 'two' } }) // says: 'string' is not assignable to type 'number'
addPet({}) // says: 'body'
addPet({ body: { nam: 'a' } }) // says: 'nam'
client.setData(getPet({ params }), { id: 1 }) // says: 'name'
