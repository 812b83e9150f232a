import { configureStore } from '@reduxjs/toolkit'
import { useSelector } from 'react-redux'
import { authSlice } from './authSlice'
import { historySlice } from './historySlice'

export const store = configureStore({
  reducer: { auth: authSlice.reducer, history: historySlice.reducer },
})

export const useAppSelector = useSelector.withTypes<ReturnType<typeof store.getState>>()
