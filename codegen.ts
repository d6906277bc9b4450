import type { CodegenConfig } from '@graphql-codegen/cli';

const output = {
  plugins: ['typescript-operations', 'typed-document-node'],
  config: {
    // Documents stay strings, so that no GraphQL parser ends up in a browser's bundle.
    documentMode: 'string',
    useTypeImports: true,
    immutableTypes: true,
    strictScalars: true,
    scalars: {
      Decimal: { input: 'string | number', output: 'string' },
      BigInt: 'string',
      DateTime: { input: 'string | number', output: 'string' },
      ChainRef: 'string | number',
      JSON: 'unknown',
    },
  },
};

export default {
  schema: 'schema/schema.graphql',
  generates: {
    'src/client/generated/operations.ts': { ...output, documents: 'schema/operations/client/*.graphql' },
    'src/web/generated/operations.ts': { ...output, documents: 'schema/operations/chart/*.graphql' },
  },
} satisfies CodegenConfig;
