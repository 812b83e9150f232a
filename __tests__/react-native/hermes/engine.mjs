import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { root } from '../../../scripts/root.mjs'
import { bundle } from '../bundle.mjs'

const REACT_NATIVE = '0.76'
const TOOLS = { '@babel/core': '7', '@react-native/babel-preset': REACT_NATIVE, 'hermes-engine-cli': '0.12.0' }
const BINARIES = { linux: 'linux64-bin/hermes', darwin: 'osx-bin/hermes', win32: 'win64-bin/hermes.exe' }

const tools = join(root, '.scratch/hermes')
const here = join(root, '__tests__/react-native/hermes')

function install() {
  // npm writes this last, so an install that was cut short is done again.
  if (existsSync(join(tools, 'node_modules/.package-lock.json'))) return
  mkdirSync(tools, { recursive: true })
  writeFileSync(join(tools, 'package.json'), JSON.stringify({ private: true, dependencies: TOOLS }))
  execFileSync('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error'], { cwd: tools })
}

/** The app as a device gets it: bundled, and then compiled with React Native's Babel preset. */
export async function compileApp() {
  install()
  const require = createRequire(join(tools, 'package.json'))
  const app = await bundle(REACT_NATIVE, `import { start } from ${JSON.stringify(join(here, 'app.jsx'))}; start()`)
  const options = { unstable_transformProfile: 'hermes-stable', enableBabelRuntime: false, dev: false }
  const { code } = await require('@babel/core').transformAsync(readFileSync(join(here, 'host.js'), 'utf8') + app, {
    filename: 'app.js',
    babelrc: false,
    configFile: false,
    presets: [[require('@react-native/babel-preset'), options]],
  })
  return code
}

/**
 * Runs one of the app's scenarios in a new Hermes process, on a device whose storage holds `disk`. Returns the
 * scenario's `result`, what the `disk` holds at the end, the `requests` that were made, and the console's `complaints`.
 */
export function launch(script, scenario, disk = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'fetchwell-hermes-'))
  try {
    const file = join(folder, 'app.js')
    writeFileSync(file, `var device = ${JSON.stringify({ scenario, disk, requests: [], complaints: [] })};\n${script}`)
    const hermes = join(tools, 'node_modules/hermes-engine-cli', BINARIES[process.platform])
    return JSON.parse(execFileSync(hermes, ['-w', file], { encoding: 'utf8', timeout: 60_000 }))
  } finally {
    rmSync(folder, { recursive: true })
  }
}
