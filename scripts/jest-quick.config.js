// The suite less its soaks, which `npm run test:soak` runs.
const config = require('../jest.config.js')
const soaks = require('./soaks.js')

module.exports = {
  ...config,
  rootDir: '..',
  testPathIgnorePatterns: [...(config.testPathIgnorePatterns ?? []), ...soaks],
}
