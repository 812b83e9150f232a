// The suite less its soaks, which `npm run test:soak` runs.
const config = require('../jest.config.js')

module.exports = {
  ...config,
  rootDir: '..',
  testPathIgnorePatterns: [
    ...(config.testPathIgnorePatterns ?? []),
    '/__tests__/(faults|streams)/(memory|soak)\\.test',
  ],
}
