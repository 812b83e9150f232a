const { createElement } = require('react')
const { renderToString } = require('react-dom/server')
const { createClient, FetchProvider, useFetch } = require('fetchwell')

function Todos() {
  const { loading, error, data } = useFetch('/todos')
  return loading ? 'Loading' : error ? error.message : data[0].title
}

test('a component shows what its client has loaded', async () => {
  const client = createClient({ baseURL: process.env.API_URL })
  await client.fetch('/todos').unwrap()
  expect(renderToString(createElement(FetchProvider, { client }, createElement(Todos)))).toBe('Water the plants')
})
