import { ActionHistory } from './components/ActionHistory'
import { LoginForm } from './components/LoginForm'
import { LogOut } from './components/LogOut'
import { OpeningHours } from './components/OpeningHours'
import { Orders } from './components/Orders'
import { useAppSelector } from './store'

export function App() {
  const { account, status } = useAppSelector((state) => state.auth)
  return (
    <div className="app">
      <header className="spread">
        <h1>
          <span>fetchwell</span> with Redux
        </h1>
        <p role="status">{account ? `${status} as ${account.name}` : status}</p>
      </header>
      <main className="card">
        {account ? (
          <>
            <Orders />
            <LogOut />
          </>
        ) : (
          <LoginForm />
        )}
      </main>
      <ActionHistory />
      <OpeningHours />
    </div>
  )
}
