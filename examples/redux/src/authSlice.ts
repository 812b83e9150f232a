import { createSlice } from '@reduxjs/toolkit'
import { logIn, type Account } from './tasks'

interface AuthState {
  account: Account | null
  status: 'Signed out' | 'Signing in' | 'Signed in'
}

const initialState: AuthState = { account: null, status: 'Signed out' }

/** Follows the `logIn` task as it would follow a thunk. */
export const authSlice = createSlice({
  name: 'auth',
  initialState,
  reducers: {
    loggedOut: () => initialState,
  },
  extraReducers: (builder) => {
    builder
      .addCase(logIn.pending, (state) => {
        state.status = 'Signing in'
      })
      .addCase(logIn.fulfilled, (state, action) => {
        state.status = 'Signed in'
        state.account = action.payload
      })
      .addCase(logIn.rejected, () => initialState)
  },
})

export const { loggedOut } = authSlice.actions
