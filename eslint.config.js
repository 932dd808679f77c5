const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const jest = require('eslint-plugin-jest');
const globals = require('globals');
const typescript = require('typescript-eslint');

module.exports = defineConfig(
  { ignores: ['dist', 'coverage', 'bench/data'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error' } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  {
    files: ['src/**/*.ts', 'scripts/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'TSEnumMember:has(MemberExpression) + TSEnumMember:not([initializer])',
          message:
            "The tests' compiler sees one file at a time, and cannot count on from another enum's member.",
        },
      ],
      // Wire values are plain numbers, compared with the const enums that name them.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
      // Const enums also group limits and offsets, where two names may share a value.
      '@typescript-eslint/no-duplicate-enum-values': 'off',
    },
  },
  {
    files: ['test/**/*.ts'],
    extends: [typescript.configs.recommended, jest.configs['flat/recommended']],
    rules: {
      'jest/expect-expect': ['error', { assertFunctionNames: ['expect', 'expect*'] }],
      'jest/no-standalone-expect': ['error', { additionalTestBlockFunctions: ['testWithPeers'] }],
      'jest/no-disabled-tests': 'error',
    },
  },
);
