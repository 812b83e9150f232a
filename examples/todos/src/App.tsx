import { Boundary } from './components/Boundary'
import { Controls } from './components/Controls'
import { Notices } from './components/Notices'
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
        <Boundary key={route.hash}>
          <route.View />
        </Boundary>
      </main>
      <aside>
        <Controls />
        <Outbox />
        <RequestLog />
      </aside>
      <Notices />
    </div>
  )
}
