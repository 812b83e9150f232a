// A small app for the hooks. Tests also call the library from `page.evaluate`.
import { configure, useFetch, useUpdate } from 'fetchwell'
import * as core from 'fetchwell/core'
import * as streams from 'fetchwell/streams'
import { StrictMode, useEffect, useState } from 'react'
import { createRoot } from 'react-dom/client'

const { stream, useProgress } = streams
window.fetchwell = { ...core, ...streams }
configure({ baseURL: '/api' })

const answer = stream('POST /chat', { initial: '', reduce: (text, token) => text + token })
const feed = stream('/feed', { live: true })

function Chat() {
  const [ask, { data, loading, error, abort }] = useUpdate(answer)
  return (
    <section>
      <button onClick={loading ? abort : () => ask({ body: { question: 'Why?' } })}>{loading ? 'Stop' : 'Ask'}</button>
      <p id="answer">
        {data} {error?.name}
      </p>
    </section>
  )
}

function Feed() {
  const { data = [] } = useFetch(feed)
  useEffect(() => void window.onFeedRender?.())
  return <p id="feed">{`${data.length} events, up to ${data.at(-1)}`}</p>
}

function Upload() {
  const progress = useProgress()
  const [send, { data }] = useUpdate('/files', { progress })
  return (
    <section>
      <button onClick={() => send({ body: new Blob([new Uint8Array(32e6)]) })}>Upload</button>
      <progress value={progress.fraction} />
      <p id="upload">{data ?? `${progress.direction} ${progress.fraction}`}</p>
    </section>
  )
}

function App() {
  const [isFollowing, setFollowing] = useState(false)
  return (
    <>
      <Chat />
      <button onClick={() => setFollowing(!isFollowing)}>{isFollowing ? 'Leave' : 'Follow'}</button>
      {isFollowing && <Feed />}
      <Upload />
    </>
  )
}

createRoot(document.getElementById('root')).render(
  <StrictMode>
    <App />
  </StrictMode>,
)
