import { Controls } from './components/Controls'
import { Notice } from './components/Notice'
import { Outbox } from './components/Outbox'
import { Refresh } from './components/Refresh'
import { RequestLog } from './components/RequestLog'
import { routes, useRoute } from './routes'

export function App() {
  const route = useRoute()
  return (
    <div className="app">
      <header>
        <h1>
          <span>fetchwell</span> todos
        </h1>
        <nav aria-label="Views">
          {routes.map(({ hash, label }) => (
            <a key={hash} href={hash} aria-current={hash === route.hash ? 'page' : undefined}>
              {label}
            </a>
          ))}
        </nav>
        {route.refreshable && <Refresh />}
      </header>
      <main>
        <route.View />
      </main>
      <aside>
        <Controls />
        <Outbox />
        <RequestLog />
      </aside>
      <Notice />
    </div>
  )
}
