import js from '@eslint/js'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import tseslint from 'typescript-eslint'

/** The folders of the core, in order. Each may import those before it. */
const CORE = ['base', 'http', 'cache', 'calls', 'reads', 'updates', 'client', 'sources']
/** An add-on has the public API in core/ and the seam in extend/, and nothing else of the core. */
const SEAM = ['base', 'core', 'extend']

/** What each folder of src/ may import, so that imports point one way. `react` is the folder and the package. */
const MAY_IMPORT = {
  ...Object.fromEntries(CORE.map((folder, index) => [folder, CORE.slice(0, index)])),
  core: CORE,
  store: ['base'],
  react: [...CORE, 'store', 'react'],
  extend: [...CORE, 'react'],
  tabs: SEAM,
  ...Object.fromEntries(
    ['entities', 'collections', 'autosave', 'batch', 'streams', 'openapi', 'devtools'].map((folder) => [folder, SEAM]),
  ),
  plugins: [...SEAM, 'tabs'],
  offline: [...SEAM, 'tabs'],
}
const WITH_HOOKS = ['react', 'extend', 'entities', 'streams', 'autosave', 'devtools', 'offline']

const layers = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const others = Object.keys(MAY_IMPORT).filter((other) => other !== folder && !allowed.includes(other))
  const patterns = [
    // The devtools show an outbox, through its public types.
    { regex: `^(\\.\\./)+(${others.join('|')})${folder === 'devtools' ? '(/|(?<!offline)$)' : '(/|$)'}` },
    { regex: WITH_HOOKS.includes(folder) ? '^react-dom(/|$)' : '^react(-dom)?(/|$)|/extend/react$' },
    // Only cache/ may change an entry.
    ...(folder === 'cache' ? [] : [{ regex: '/cache/model$', importNames: ['WritableEntry'] }]),
  ]
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } }
})

export default defineConfig(
  { ignores: ['**/dist', '**/.next', '**/.scratch', '**/next-env.d.ts', 'coverage'] },
  { files: ['**/*.jsx'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    plugins: { 'react-hooks': reactHooks },
    rules: {
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layers,
  {
    // The blog shows that an app needs no cast.
    files: ['examples/blog/src/**'],
    rules: {
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }],
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  { files: ['__tests__/**'], languageOptions: { globals: globals.jest } },
  { files: ['**/*.js', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
)
