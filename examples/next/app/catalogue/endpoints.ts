// From `fetchwell/core`, so that server and client components can share these.
import { endpoint, infinite } from 'fetchwell/core'

interface Shelf {
  titles: string[]
  next: number | null
}

const listBooks = endpoint<Shelf, { query?: { page?: number } }>('/books')

export const catalogue = infinite(listBooks, { getNext: ({ next }) => next !== null && { query: { page: next } } })
export const getSuggestion = endpoint<{ title: string }, void>('/suggestion')
