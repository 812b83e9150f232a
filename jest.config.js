const { join } = require('node:path')

// REACT_MODULES names a node_modules folder with another version of React to run the suite on.
const other = process.env.REACT_MODULES
const otherReact = other && { '^(react|react-dom|@testing-library/react)(/.*)?$': join(other, '$1$2') }

// BUILT_ENTRIES gives a built file for each entry point, to run the suite on in place of the source.
const entries = process.env.BUILT_ENTRIES
  ? JSON.parse(process.env.BUILT_ENTRIES)
  : {
      '^fetchwell$': '<rootDir>/src/index.ts',
      '^fetchwell/(.*)$': ['<rootDir>/src/$1/index.ts', '<rootDir>/src/$1'],
    }

module.exports = {
  roots: ['<rootDir>/__tests__'],
  testMatch: ['**/*.test.ts', '**/*.test.tsx'],
  testEnvironment: '<rootDir>/__tests__/support/environment.js',
  setupFilesAfterEnv: ['<rootDir>/__tests__/support/setup.ts'],
  moduleNameMapper: { ...entries, ...otherReact },
  transform: {
    '\\.tsx?$': [
      '@swc/jest',
      { jsc: { target: 'es2022', transform: { useDefineForClassFields: false, react: { runtime: 'automatic' } } } },
    ],
  },
  // Jest would leave one core idle, which on two is half of the machine.
  maxWorkers: '100%',
  testTimeout: 30_000,
}
