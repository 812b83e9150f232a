import { Devtools } from 'fetchwell/devtools'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { App } from './App'
import { setUpClient } from './data/client'
import { queue } from './data/outbox'
import '../../shared/base.css'
import './styles.css'

setUpClient()

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App />
    <Devtools outbox={queue} />
  </StrictMode>,
)
