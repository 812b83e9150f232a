// Prints the Jest files that import React, or a helper that does. The others do the same on every version of React.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'

const NAMES_REACT = /['"](react|react-dom|@testing-library\/react)['"/]/
const RELATIVE_IMPORT = /(?<=(?:from |import\(?|require\() ?')\.[^']*/g
const ENDINGS = ['', '.ts', '.tsx', '.js', '/index.ts', '/index.tsx']

const isFile = (path) => existsSync(path) && statSync(path).isFile()

function renders(test) {
  // A set's loop also visits what is added during it.
  const files = new Set([test])
  for (const file of files) {
    const source = readFileSync(file, 'utf8')
    if (/\.[jt]sx$/.test(file) || NAMES_REACT.test(source)) return true
    for (const path of source.match(RELATIVE_IMPORT) ?? []) {
      const found = ENDINGS.map((ending) => join(dirname(file), path + ending)).find(isFile)
      if (found) files.add(found)
    }
  }
  return false
}

const tests = readdirSync('__tests__', { recursive: true })
  .map((file) => join('__tests__', file))
  .filter((file) => /\.test\.tsx?$/.test(file))
console.log(tests.filter(renders).join('\n'))
