import { randomUUID } from 'node:crypto'
import { checkFields, textOf } from './refusal.mjs'

/** Every sample account has this password, and the login page says so. */
const PASSWORD = 'sample'

export function accountOperations({ users, sessions }) {
  return {
    logIn({ body }, response) {
      const user = users.find(({ username }) => username === textOf(body?.username).toLowerCase())
      checkFields({
        username: !user && 'There is no account with that name.',
        password: user && body.password !== PASSWORD && 'That is not the password.',
      })
      const token = randomUUID()
      sessions.set(token, user)
      response.status(201).json({ token, username: user.username })
    },

    logOut({ token }, response) {
      sessions.delete(token)
      response.status(204).end()
    },

    getMe: ({ user }, response) => response.json(user),
  }
}
