import { randomUUID } from 'node:crypto'
import express from 'express'

const account = { name: 'Alex Sample', email: 'alex@example.com', password: 'sample' }

const orders = [
  { id: 101, item: 'Seed trays', shipped: true },
  { id: 102, item: 'Watering can', shipped: false },
  { id: 103, item: 'Garden twine', shipped: true },
  { id: 104, item: 'Pruning shears', shipped: false },
]

function checkCredentials({ email, password }) {
  const errors = {}
  if (!email) errors.email = 'Enter your email address.'
  else if (email !== account.email) errors.email = 'No account has this address.'
  if (!password) errors.password = 'Enter your password.'
  else if (!errors.email && password !== account.password) errors.password = 'That password is wrong.'
  return errors
}

/** A shop with one sample account. Every answer takes `latency` ms. */
export function createApi({ latency = 600 } = {}) {
  const tokens = new Set()
  const api = express()
  api.set('etag', false)
  api.use(express.json(), (_request, _response, next) => setTimeout(next, latency))

  api.get('/hours', (_request, response) => response.json({ opens: '9:00', closes: '17:00' }))

  api.post('/login', (request, response) => {
    const errors = checkCredentials(request.body ?? {})
    if (Object.keys(errors).length > 0) return response.status(422).json(errors)
    const token = randomUUID()
    tokens.add(token)
    response.json({ name: account.name, token })
  })

  api.get('/orders', (request, response) => {
    const token = request.get('Authorization')?.replace('Bearer ', '')
    if (!tokens.has(token)) return response.status(401).json({ message: 'Sign in first.' })
    response.json(request.query.filter === 'open' ? orders.filter((order) => !order.shipped) : orders)
  })

  return api
}
