import { configure } from 'fetchwell'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { App } from '../../types/first-program'

configure({ baseURL: '/api' })

createRoot(document.getElementById('root')).render(
  <StrictMode>
    <App />
  </StrictMode>,
)
