import { setTimeout } from 'node:timers/promises'

const visitors = new Map([
  [
    'alex',
    {
      profile: { name: 'Alex Sample', email: 'alex@example.com' },
      loans: [
        { id: 1, title: 'A Year of Compost', daysLeft: 3 },
        { id: 2, title: 'Why </script> Is Only Text', daysLeft: 12 },
      ],
    },
  ],
  [
    'blake',
    {
      profile: { name: 'Blake Example', email: 'blake@example.com' },
      loans: [
        { id: 3, title: 'Dovetails by Hand', daysLeft: 7 },
        { id: 4, title: 'The Patient Bicycle', daysLeft: 20 },
      ],
    },
  ],
])

/** The backend: `/profile` and a slow `/loans`, for the sample visitor that `X-Visitor` names. */
export function createApi({ loansTime = 1500 } = {}) {
  return async (request, response) => {
    const visitor = visitors.get(request.headers['x-visitor'])
    const send = (status, body) =>
      response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body))

    if (!visitor) return send(401, { message: 'Unknown visitor.' })
    if (request.url === '/profile') return send(200, visitor.profile)
    if (request.url !== '/loans') return send(404, { message: 'Not found.' })
    await setTimeout(loansTime)
    send(200, visitor.loans)
  }
}
