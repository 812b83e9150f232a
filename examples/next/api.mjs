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
      suggestion: { title: 'Worms I Have Known' },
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
      suggestion: { title: 'Glue and Regret' },
    },
  ],
])

const shelves = [
  ['An Atlas of Puddles', 'Bees for the Nervous', 'Cooking with One Pan'],
  ['Darning at Speed', 'Every Kind of Hinge', 'Ferns Indoors'],
  ['Gates and How to Shut Them', 'Hats of the Allotment'],
]

/**
 * The backend, for the sample visitor that `X-Visitor` names: `/profile`, `/books?page=`, and `/loans` and
 * `/suggestion`, which both take `loansTime` ms.
 */
export function createApi({ loansTime = 1500 } = {}) {
  return async (request, response) => {
    const visitor = visitors.get(request.headers['x-visitor'])
    const send = (status, body) =>
      response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body))

    if (!visitor) return send(401, { message: 'Unknown visitor.' })
    const [path, query] = request.url.split('?')
    const page = Number(new URLSearchParams(query).get('page') ?? 1)
    if (path === '/profile') return send(200, visitor.profile)
    if (path === '/books') return send(200, { titles: shelves[page - 1] ?? [], next: shelves[page] ? page + 1 : null })
    if (path !== '/loans' && path !== '/suggestion') return send(404, { message: 'Not found.' })
    await setTimeout(loansTime)
    send(200, visitor[path.slice(1)])
  }
}
