import { isAxiosError, type AxiosInstance } from 'axios'
import { createTask, type TaskContext } from 'fetchwell'

export interface Credentials {
  email: string
  password: string
}

export type FieldErrors = Partial<Record<keyof Credentials, string>>

export interface Account {
  name: string
  token: string
}

export interface Order {
  id: number
  item: string
  shipped: boolean
}

export type OrderFilter = 'all' | 'open'

type Context = TaskContext<{ api: AxiosInstance }>

export const logIn = createTask(
  'auth/logIn',
  async (credentials: Credentials, { extra, signal, rejectWithValue }: Context) => {
    try {
      const response = await extra.api.post<Account>('/login', credentials, { signal })
      return response.data
    } catch (error) {
      if (isAxiosError<FieldErrors>(error) && error.response?.status === 422)
        return rejectWithValue(error.response.data)
      throw error
    }
  },
)

export const fetchOrders = createTask('orders/fetch', async (filter: OrderFilter, { extra, signal }: Context) => {
  const response = await extra.api.get<Order[]>('/orders', { params: { filter }, signal })
  return response.data
})
