import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { Provider } from 'react-redux'
import { FetchProvider } from 'fetchwell'
import { App } from './App'
import { client } from './client'
import { store } from './store'
import '../../shared/base.css'
import './styles.css'

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Provider store={store}>
      <FetchProvider client={client}>
        <App />
      </FetchProvider>
    </Provider>
  </StrictMode>,
)
