import { flushSync } from 'react-dom'
import { useDispatch } from 'react-redux'
import { useClient } from 'fetchwell'
import { loggedOut } from '../authSlice'

export function LogOut() {
  const client = useClient()
  const dispatch = useDispatch()

  function logOut() {
    // Mounted hooks reload after a reset, so the ones that need an account are unmounted first.
    flushSync(() => dispatch(loggedOut()))
    client.reset()
  }

  return <button onClick={logOut}>Sign out</button>
}
