// The test files that `npm test` leaves to `npm run test:soak`.
module.exports = [
  '__tests__/faults/memory.test.tsx',
  '__tests__/streams/memory.test.ts',
  '__tests__/faults/soak.test.tsx',
]
