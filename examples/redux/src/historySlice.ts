import { createSlice, isAnyOf, isFulfilled, isPending, isRejected } from '@reduxjs/toolkit'

/** The types of the latest lifecycle actions, picked out by Redux Toolkit's own matchers. */
export const historySlice = createSlice({
  name: 'history',
  initialState: [] as string[],
  reducers: {},
  extraReducers: (builder) => {
    builder.addMatcher(isAnyOf(isPending, isFulfilled, isRejected), (types, action) =>
      [...types, action.type].slice(-20),
    )
  },
})
