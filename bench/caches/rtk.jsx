import { configureStore } from '@reduxjs/toolkit'
import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query/react'
import { Provider } from 'react-redux'

export function create() {
  const api = createApi({
    baseQuery: fetchBaseQuery({ baseUrl: '/' }),
    tagTypes: ['Item', 'List'],
    endpoints: (build) => ({
      item: build.query({ query: (id) => `items/${id}`, providesTags: (_data, _error, id) => [{ type: 'Item', id }] }),
      itemWithQuery: build.query({ query: ({ id, query }) => ({ url: `items/${id}`, params: query }) }),
      list: build.query({ query: () => 'list', providesTags: ['List'] }),
    }),
  })
  const store = configureStore({
    reducer: { [api.reducerPath]: api.reducer },
    middleware: (defaults) => defaults().concat(api.middleware),
    // By default it notifies on the next frame, and the wait for that would be most of what is measured.
    enhancers: (defaults) => defaults({ autoBatch: { type: 'tick' } }),
  })
  const update = (...recipe) => store.dispatch(api.util.updateQueryData(...recipe))
  const invalidate = (tag) => store.dispatch(api.util.invalidateTags([tag]))

  return {
    Provider: ({ children }) => <Provider store={store}>{children}</Provider>,

    useItem(id) {
      const { isLoading, error, data } = api.useItemQuery(id)
      return { waiting: isLoading, error, data }
    },
    useItemWithQuery(id) {
      const { isLoading, error, data } = api.useItemWithQueryQuery({ id, query: { expand: 'owner', limit: 20 } })
      return { waiting: isLoading, error, data }
    },
    write: (id, item) => update('item', id, () => item),
    invalidate: (id) => invalidate({ type: 'Item', id }),

    useList: () => api.useListQuery().data,
    invalidateList: () => invalidate('List'),
    rename: (id, title) =>
      update('list', undefined, (list) => {
        list[id].title = title
      }),
  }
}
