import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The solver's folders, lowest first. A folder may import only from those before it. */
const layers = [
  'kernels',
  'algebra',
  'mesh',
  'expression',
  'element',
  'assembly',
  'formats',
  'problem',
  'methods',
  'time',
  'checks',
  'run',
];

const outsideTheSolver = {
  regex: '^(node:|vscode|langium|chevrotain)|/src/',
  message: 'The solver knows nothing of Node, VS Code or Langium.',
};

const layerRules = layers.map((layer, index) => ({
  files: [`solver/${layer}/**/*.ts`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          outsideTheSolver,
          ...layers.slice(index + 1).map((above) => ({
            regex: `^(\\.\\./)+${above}/`,
            message: `solver/${layer} lies below solver/${above}.`,
          })),
        ],
      },
    ],
  },
}));

/** The folders of `src`, with those that each may import from. */
const parts = {
  wire: [],
  runtime: ['wire'],
  language: ['runtime'],
  panel: ['wire'],
  manual: [],
  api: ['language', 'runtime'],
  cli: ['language', 'runtime'],
  extension: ['language', 'runtime', 'wire'],
};

const partRules = Object.entries(parts).map(([part, below]) => ({
  files: [`src/${part}/**/*.ts`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: Object.keys(parts)
          .filter((other) => other !== part && !below.includes(other))
          .map((other) => ({ regex: `^(\\.\\./)+${other}/`, message: `src/${part} does not build on src/${other}.` })),
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', '**/generated', '.editor', '.vscode-test'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  { rules: { eqeqeq: 'error', '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  {
    files: ['src/**/*.ts', 'solver/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
    },
  },
  { files: ['bin/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  layerRules,
  partRules,
);
