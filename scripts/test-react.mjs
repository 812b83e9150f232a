// Runs the Jest suite on an older React: node scripts/test-react.mjs <17|18> [Jest arguments]
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from './root.mjs'
import { run } from './run.mjs'

const TESTING_LIBRARY = {
  17: { '@testing-library/react': '12' },
  18: { '@testing-library/react': '16', '@testing-library/dom': '10' },
}

const [version, ...jestArguments] = process.argv.slice(2)
if (!Object.hasOwn(TESTING_LIBRARY, version)) {
  console.error('Usage: node scripts/test-react.mjs <17|18> [Jest arguments]')
  process.exit(2)
}

const folder = join(root, '.scratch', `react-${version}`)
const dependencies = { react: version, 'react-dom': version, ...TESTING_LIBRARY[version] }
mkdirSync(folder, { recursive: true })
writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }, null, 2))
run('npm', ['install', '--no-package-lock', '--no-audit', '--no-fund', '--prefer-offline'], { cwd: folder })

const env = { ...process.env, REACT_MODULES: join(folder, 'node_modules') }
run('npm', ['test', '--', ...jestArguments], { cwd: root, env })
