import { Suspense } from 'react'
import { Loans } from './Loans'
import { Prefetch } from './Prefetch'
import { Profile } from './Profile'

export default function Page() {
  return (
    <main>
      <h1>
        <span>fetchwell</span> with Next.js
      </h1>
      <nav>
        Visit as <a href="/visit/alex">Alex</a> or <a href="/visit/blake">Blake</a>, or see{' '}
        <a href="/catalogue">the catalogue</a>
      </nav>
      <section aria-label="Profile">
        <h2>In the first HTML</h2>
        <Prefetch url="/profile">
          <Profile />
        </Prefetch>
      </section>
      <section aria-label="Loans">
        <h2>Streamed when ready</h2>
        <Suspense fallback={<p>Looking up your loans…</p>}>
          <Prefetch url="/loans">
            <Loans />
          </Prefetch>
        </Suspense>
      </section>
    </main>
  )
}
