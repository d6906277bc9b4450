import type { ArgBuilder, ArgumentRef, ObjectRef } from '@pothos/core';
import { DEFAULT_PAGE_SIZE, type Edge, MAX_PAGE_SIZE, type Page } from '../domain/page.ts';
import { builder } from './builder.ts';
import { Provenance, Warning } from './provenance.ts';

export type Types = typeof builder.$inferSchemaTypes;

/** Defines `<Name>Connection` and `<Name>Edge` over a `Page`, or over a kind of page that has more fields. */
export function connectionOf<T, P extends Page<T> = Page<T>>(
  node: ObjectRef<Types, T>,
  description: string,
): ObjectRef<Types, P> {
  // Pothos cannot check a resolver against a type parameter; `P` above is what ties the rows to the node type.
  const item: ObjectRef<Types, unknown> = node;
  const edge = builder.objectRef<Edge<unknown>>(`${node.name}Edge`);
  edge.implement({
    description: `One ${node.name} and its place in a list.`,
    fields: (t) => ({
      cursor: t.string({
        description: 'Opaque. Valid only for this list with the same arguments.',
        resolve: ({ cursor }) => cursor,
      }),
      node: t.expose('node', { type: item, description: 'The item itself.' }),
    }),
  });

  const connection = builder.objectRef<P>(`${node.name}Connection`);
  connection.implement({
    description,
    fields: (t) => ({
      edges: t.field({ type: [edge], description: 'The items with their cursors.', resolve: ({ edges }) => edges }),
      nodes: t.field({
        type: [node],
        description: 'The items alone.',
        resolve: ({ edges }) => edges.map((entry) => entry.node),
      }),
      pageInfo: t.field({
        type: builder.pageInfoRef(),
        description: 'Whether and where the list goes on.',
        resolve: ({ edges, hasNextPage, hasPreviousPage, endCursor }) => ({
          hasNextPage,
          hasPreviousPage,
          startCursor: edges[0]?.cursor,
          endCursor: endCursor ?? edges.at(-1)?.cursor,
        }),
      }),
      provenance: t.field({
        type: [Provenance],
        description: 'The sources of this page.',
        resolve: ({ provenance }) => provenance,
      }),
      warnings: t.field({
        type: [Warning],
        description: 'What this page lacks. Empty when it is whole.',
        resolve: ({ warnings }) => warnings,
      }),
    }),
  });
  return connection;
}

// An alias, because Pothos asks for an index signature, which an interface lacks.
type PageArguments = {
  first: ArgumentRef<Types, number | null | undefined>;
  after: ArgumentRef<Types, string | null | undefined>;
};

/** Read them with `parsePageRequest`. */
export function pageArguments(arg: ArgBuilder<Types>): PageArguments {
  return {
    first: arg.int({ description: `The page size: ${DEFAULT_PAGE_SIZE} if left out, ${MAX_PAGE_SIZE} at most.` }),
    after: arg.string({ description: "Any edge's cursor, or `pageInfo.endCursor`, from the same list." }),
  };
}
