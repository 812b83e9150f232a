import js from '@eslint/js'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import tseslint from 'typescript-eslint'

/** What each folder of src/ may import, so that imports point one way. `react` is the folder and the package. */
const CORE = ['base', 'http', 'cache', 'sources', 'reads', 'updates', 'client']
const MAY_IMPORT = {
  base: [],
  http: ['base'],
  cache: ['base', 'http'],
  sources: CORE,
  reads: CORE,
  updates: CORE,
  client: CORE,
  core: CORE,
  store: ['base'],
  react: [...CORE, 'store', 'react'],
  extend: [...CORE, 'react'],
}

const layers = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const others = Object.keys(MAY_IMPORT).filter((other) => other !== folder && !allowed.includes(other))
  const packages = allowed.includes('react') ? 'react-dom' : 'react(-dom)?'
  const regex = `^(${packages}|(\\.\\./)+(${others.join('|')}))(/|$)`
  // Only cache/ may change an entry.
  const guarded = folder === 'cache' ? [] : [{ regex: '/cache/model$', importNames: ['WritableEntry'] }]
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex }, ...guarded] }] },
  }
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
