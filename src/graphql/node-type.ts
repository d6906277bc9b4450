import type { FieldMap, ImplementableObjectRef, ObjectFieldBuilder } from '@pothos/core';
import type { GraphQLResolveInfo } from 'graphql';
import type { Eventually } from '../domain/eventually.ts';
import { builder, globalId, ID_DESCRIPTION } from './builder.ts';
import type { Types } from './connection.ts';
import type { Context } from './context.ts';

interface NodeOptions<Shape> {
  readonly description: string;
  /** `resolve` gives what is needed to find the object again. */
  readonly id: { readonly description?: string; resolve(node: Shape): string };
  /** Null if nothing has that key. Equal keys of one operation are loaded once. */
  loadOne?(key: string, context: Context): Eventually<Shape | null>;
  /** Instead of `loadOne`, where the loading depends on the selection. */
  loadWithoutCache?(key: string, context: Context, info: GraphQLResolveInfo): Eventually<Shape | null>;
  fields(t: ObjectFieldBuilder<Types, Shape>): FieldMap;
}

/**
 * `builder.node`, with an `id` that resolves at once. The Relay plugin's is a promise, which makes one of every object
 * around it and keeps candles from being written ahead. Normalising clients select `id` everywhere.
 */
export function implementNode<Shape extends object>(
  ref: ImplementableObjectRef<Types, Shape>,
  { id, fields, ...options }: NodeOptions<Shape>,
): void {
  ref.implement({
    ...options,
    interfaces: [builder.nodeInterfaceRef()],
    fields: (t) => ({
      id: t.id({
        description: id.description ?? ID_DESCRIPTION,
        resolve: (node) => globalId(ref.name, id.resolve(node)),
      }),
      ...fields(t),
    }),
  });
}
