import { FetchProvider } from 'fetchwell'
import { Devtools } from 'fetchwell/devtools'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { RouterProvider } from 'react-router/dom'
import { account, followSession, guardSession } from './account'
import { client, storedSession } from './api/client'
import { explain } from './api/explain'
import { showToast } from './components/Toast'
import { toLogin } from './links'
import { router } from './router'
import '../../shared/base.css'
import './styles.css'

client.configure({
  middleware: [guardSession(() => router.navigate(toLogin(location)))],
  onError(error, { kind, hasData, type }) {
    // A form shows its own 422, and a page its own failed first load.
    if (error.status !== 401 && (kind === 'update' ? error.status !== 422 : hasData)) showToast(explain(error), type)
  },
})

// Another tab may have changed the user. `syncTabs` has the client forget, and the router decides where this tab belongs.
for (const type of ['storage', 'pageshow']) {
  addEventListener(type, () => {
    if (storedSession()?.username === account.username) return
    followSession()
    router.navigate(router.state.location, { replace: true })
  })
}

createRoot(document.body.appendChild(document.createElement('div'))).render(
  <StrictMode>
    <FetchProvider client={client}>
      <RouterProvider router={router} />
      <Devtools />
    </FetchProvider>
  </StrictMode>,
)
