import { Suspense } from 'react'
import { Hydrate } from 'fetchwell'
import { dehydrate } from 'fetchwell/core'
import { createVisitorClient } from '../backend'
import { Books } from './Books'
import { catalogue, getSuggestion } from './endpoints'
import { Suggestion } from './Suggestion'

export default async function Page() {
  const client = await createVisitorClient()
  // Not awaited: `pending` hands it to the page as a promise, and the rest is sent without waiting for it.
  client.fetch(getSuggestion)
  await client.fetch(catalogue, { pages: 2 })
  return (
    <main>
      <h1>
        <span>fetchwell</span> with Next.js
      </h1>
      <nav>
        These books are made up. Back to <a href="/">your loans</a>
      </nav>
      <Hydrate state={dehydrate(client, { pending: true })}>
        <section aria-label="Books">
          <h2>Two pages in the first HTML</h2>
          <Books />
        </section>
        <section aria-label="Suggestion">
          <h2>Begun on the server, and not awaited</h2>
          <Suspense fallback={<p>Thinking of a book for you…</p>}>
            <Suggestion />
          </Suspense>
        </section>
      </Hydrate>
    </main>
  )
}
