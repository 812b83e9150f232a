const users = [
  ['Alex Sample', 'Garden'],
  ['Blake Example', 'Workshop'],
  ['Casey Demo', 'Kitchen'],
  ['Drew Placeholder', 'Library'],
  ['Emery Mock', 'Front desk'],
]

const chores = [
  'Sketch a plan',
  'Order supplies',
  'Pick a date',
  'Print posters',
  'Find volunteers',
  'Borrow chairs',
  'Write invitations',
  'Set a budget',
  'Bake something',
  'Make a playlist',
]

// 21 against 10 chores: with no common factor, no title repeats and neighbours differ in both halves.
const events = [
  'seed swap',
  'repair café',
  'book fair',
  'night market',
  'river clean-up',
  'quiz night',
  'pottery class',
  'harvest supper',
  'kite festival',
  'chess evening',
  'lantern walk',
  'bike workshop',
  'choir concert',
  'film club',
  'street picnic',
  'bird count',
  'puppet show',
  'science day',
  'winter dance',
  'mural project',
  'star party',
]

/** Five made-up people and 200 todos, the same on every call. */
export function createSampleData() {
  return {
    users: users.map(([name, team], index) => ({
      id: index + 1,
      name,
      team,
      email: `${name.split(' ')[0].toLowerCase()}@example.com`,
    })),
    todos: Array.from({ length: 200 }, (_, index) => ({
      id: index + 1,
      userId: ((index + Math.floor(index / 7)) % users.length) + 1,
      title: `${chores[index % chores.length]} for the ${events[index % events.length]}`,
      completed: (index + Math.floor(index / events.length)) % 3 === 2,
    })),
  }
}
