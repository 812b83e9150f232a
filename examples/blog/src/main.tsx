import { FetchProvider } from 'fetchwell'
import { Devtools } from 'fetchwell/devtools'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { RouterProvider } from 'react-router/dom'
import { changeUser } from './account'
import { client, session, TOKEN_KEY } from './api/client'
import { explain } from './api/explain'
import { showToast } from './components/Toast'
import { toLogin } from './links'
import { router } from './router'
import '../../shared/base.css'
import './styles.css'

client.configure({
  onError(error, { kind, hasData, context }) {
    if (context === 'silent') return
    const isLoggedOut = error.status === 401 && session.token !== null
    if (isLoggedOut) changeUser(null, () => router.navigate(toLogin(location)))
    // A form shows its own 422, and a page its own failed first load.
    if (isLoggedOut || (kind === 'update' ? error.status !== 422 : hasData)) showToast(explain(error))
  },
})

// Another tab has logged in or out.
addEventListener('storage', ({ key }) => {
  if (key === TOKEN_KEY)
    changeUser(localStorage.getItem(key), () => router.navigate(router.state.location, { replace: true }))
})

createRoot(document.body.appendChild(document.createElement('div'))).render(
  <StrictMode>
    <FetchProvider client={client}>
      <RouterProvider router={router} />
      <Devtools />
    </FetchProvider>
  </StrictMode>,
)
