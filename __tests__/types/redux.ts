import {
  configureStore,
  createListenerMiddleware,
  createSlice,
  isAnyOf,
  isFulfilled,
  isPending,
  isRejected,
  isRejectedWithValue,
  type UnknownAction,
  unwrapResult,
} from '@reduxjs/toolkit'
import { createClient, createTask, type SerializedError } from 'fetchwell'
import { redux } from 'fetchwell/plugins'
import { fetchUser, type FieldErrors, saveUser, typeOf, type User } from './support'

const countUsers = createTask('users/count', (_, { fulfillWithValue }) => fulfillWithValue(3, { isCached: true }))

const users = createSlice({
  name: 'users',
  initialState: { saved: [] as User[] },
  reducers: {},
  extraReducers: (builder) =>
    builder
      .addCase(saveUser.pending, (_state, { meta, payload }) => {
        typeOf(meta.arg).is<User>()
        typeOf(meta.requestId).is<string>()
        typeOf(payload).is<undefined>()
      })
      .addCase(saveUser.fulfilled, (state, { payload }) => {
        typeOf(payload).is<User>()
        state.saved.push(payload)
      })
      .addCase(saveUser.rejected, (_state, { payload, error, meta }) => {
        typeOf(payload).is<FieldErrors | undefined>()
        typeOf(error).is<SerializedError>()
        typeOf([meta.aborted, meta.condition, meta.rejectedWithValue]).is<boolean[]>()
      })
      .addCase(countUsers.fulfilled, (_state, { meta }) => {
        typeOf(meta.isCached).is<boolean>()
      })
      .addMatcher(isAnyOf(saveUser.fulfilled, fetchUser.fulfilled), (_state, { payload }) => {
        typeOf(payload).is<User>()
      }),
})

const store = configureStore({ reducer: { users: users.reducer } })
const client = createClient()
client.use(redux(store))
client.subscribe(store.dispatch)

createListenerMiddleware().startListening({
  actionCreator: fetchUser.fulfilled,
  effect: ({ payload }) => typeOf(payload).is<User>(),
})

export function matchersNarrow(action: UnknownAction) {
  if (saveUser.fulfilled.match(action)) typeOf(unwrapResult(action)).is<User>()
  if (isPending(fetchUser)(action)) typeOf(action.meta.arg).is<number>()
  if (isFulfilled(fetchUser, saveUser)(action)) typeOf(action.payload).is<User>()
  if (isRejected(saveUser)(action)) typeOf(action.payload).is<FieldErrors | undefined>()
  if (isRejectedWithValue(saveUser)(action)) typeOf(action.meta.arg).is<User>()
}

export function actionsForAReducerTest(user: User) {
  store.dispatch(fetchUser.pending('id', 1))
  store.dispatch(fetchUser.fulfilled(user, 'id', 1))
  store.dispatch(saveUser.rejected(null, 'id', user, { email: 'Taken' }))
  // @ts-expect-error the payload is a user
  fetchUser.fulfilled('Alex', 'id', 1)
  // @ts-expect-error a client runs a task call: the store does not
  store.dispatch(fetchUser(1))
}
