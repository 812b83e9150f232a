import { useUpdate } from 'fetchwell'
import { useEffect } from 'react'
import { summarise } from '../api/streams'

export function Summary({ slug }: { slug: string }) {
  const [start, { data, loading, abort }] = useUpdate(summarise, { params: { slug } })
  // An update outlives its component, but nobody will read the rest of this one.
  useEffect(() => () => abort(), [abort])
  return (
    <section className="card" aria-label="Summary">
      <div className="row">
        <div>
          <h2>In short</h2>
          <p className="muted">The server picks the first sentence of each paragraph.</p>
        </div>
        <button onClick={() => (loading ? abort() : start())}>{loading ? 'Stop' : 'Summarise'}</button>
      </div>
      {data && <output aria-busy={loading}>{data}</output>}
    </section>
  )
}
