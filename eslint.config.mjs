import js from '@eslint/js'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import tseslint from 'typescript-eslint'

/** Keeps imports pointing one way: `folder` may not import from any of `others`. */
const layer = (folder, others) => ({
  files: [`src/${folder}/**`],
  rules: { 'no-restricted-imports': ['error', { patterns: others }] },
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
  layer('base', ['react', '../*']),
  layer('http', ['react', '../core/*', '../store/*', '../react/*', '../entities/*', '../plugins/*']),
  layer('store', ['react', '../core/*', '../react/*', '../entities/*', '../plugins/*']),
  layer('core', ['react', '../store/*', '../react/*', '../entities/*', '../plugins/*']),
  layer('react', ['react-dom', '../entities/*', '../plugins/*']),
  layer('plugins', ['react', '../react/*', '../store/*', '../entities/*']),
  { files: ['__tests__/**'], languageOptions: { globals: globals.jest } },
  { files: ['**/*.js', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
)
