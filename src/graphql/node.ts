import { resolveNodes } from '@pothos/plugin-relay';
import { type GraphQLResolveInfo, isObjectType } from 'graphql';
import { badInput, quoted } from '../domain/errors.ts';
import { decodeOpaque } from '../domain/opaque.ts';
import { builder } from './builder.ts';
import type { Context } from './context.ts';

const Node = builder.nodeInterfaceRef();

async function loadNode(id: string, context: Context, info: GraphQLResolveInfo): Promise<object | null> {
  const [, typename = '', key] = /^(\w+):(.+)$/s.exec(decodeOpaque(id) ?? '') ?? [];
  const type = info.schema.getType(typename);
  if (!isObjectType(type) || !type.getInterfaces().some(({ name }) => name === Node.name)) {
    throw badInput(`${quoted(id)} is not an id of this gateway. Pass the \`id\` of an object as it came.`);
  }
  const [node] = await resolveNodes(builder, context, info, [{ typename, id: key }]);
  return typeof node === 'object' ? node : null;
}

builder.queryFields((t) => ({
  node: t.field({
    description: 'The object with this id. Null if no source knows it any more.',
    type: Node,
    nullable: true,
    args: { id: t.arg.id({ required: true, description: 'The `id` of any object.' }) },
    resolve: (_, { id }, context, info) => loadNode(id, context, info),
  }),
  nodes: t.field({
    description: 'The objects with these ids, in the same order. One that is unknown or fails is null on its own.',
    type: [Node],
    nullable: { list: false, items: true },
    args: { ids: t.arg.idList({ required: true, description: 'The `id` of each object.' }) },
    resolve: (_, { ids }, context, info) => ids.map((id) => loadNode(id, context, info)),
  }),
}));
