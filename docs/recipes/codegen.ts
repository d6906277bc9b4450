import type { CodegenConfig } from '@graphql-codegen/cli';

export default {
  schema: 'node_modules/wickgate/schema/schema.graphql',
  documents: 'src/**/*.graphql',
  generates: {
    'src/operations.ts': {
      plugins: ['typescript-operations', 'typed-document-node'],
      config: {
        // For wickgate/client. Leave this line out for Apollo and urql.
        documentMode: 'string',
        useTypeImports: true,
        strictScalars: true,
        scalars: {
          Decimal: { input: 'string | number', output: 'string' },
          BigInt: 'string',
          DateTime: { input: 'string | number', output: 'string' },
          ChainRef: 'string | number',
          JSON: 'unknown',
        },
      },
    },
  },
} satisfies CodegenConfig;
