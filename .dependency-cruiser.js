/** Each folder of src/ may import only those after it. */
const LAYERS = [
  'ui',
  'offline',
  'api',
  'workers',
  'studio',
  'engine',
  'detect',
  'vos',
  'networks',
  'runtime',
  'shots',
  'matting',
  'media',
  'formats',
  'workspace',
  'masks',
  'base',
];

export default {
  forbidden: [
    ...LAYERS.map((layer, index) => ({
      name: `${layer}-imports-only-downwards`,
      severity: 'error',
      from: { path: `^src/${layer}/` },
      to: { path: '^src/', pathNot: `^src/(${LAYERS.slice(index).join('|')})/` },
    })),
    {
      name: 'every-folder-has-a-place-in-the-order',
      severity: 'error',
      from: { path: '^src/[^/]+/', pathNot: `^src/(${LAYERS.join('|')})/` },
      to: {},
    },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'only-runtime-imports-onnxruntime',
      severity: 'error',
      from: { pathNot: '^src/runtime/' },
      to: { path: '(^|/)onnxruntime-(web|common)' },
    },
    {
      name: 'the-app-imports-no-tooling',
      severity: 'error',
      from: { path: '^src/' },
      to: { path: '^(cli|scripts|tests|benchmarks)/' },
    },
    // An import that is not resolved would escape the rules above.
    { name: 'relative-imports-resolve', severity: 'error', from: {}, to: { couldNotResolve: true, path: '^\\.' } },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    // Imports of types count too.
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'svelte', 'browser', 'default'] },
  },
};
