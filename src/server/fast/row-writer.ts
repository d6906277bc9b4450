import type { GraphQLObjectType, GraphQLResolveInfo } from 'graphql';
import type { Context } from '../../graphql/context.ts';
import { type AsciiBuffer, type Constant, constantOf } from './ascii-buffer.ts';
import { type FieldPlan, planSelection, type ValuePlan } from './query-plan.ts';

const NO_ARGUMENTS = Object.freeze({});

/** Writes the JSON of objects for one selection, in ASCII. */
export interface RowWriter {
  /** Equal for two writers exactly when they write the same text. */
  readonly shape: string;
  readonly fields: number;
  /** Throws where only an executor can give the right result: on an error, a missing value, a promise or odd text. */
  write(row: object, out: AsciiBuffer): void;
}

interface Member extends Pick<ValuePlan, 'leaf' | 'nullable'> {
  readonly opening: Constant;
  readonly name: string;
  /** Absent for a field that is a property of its row. */
  readonly resolve: ((row: object) => unknown) | undefined;
  readonly members: readonly Member[] | undefined;
}

/**
 * Calls the schema's own resolvers and serialisers, so no field is defined twice. It is for rows whose fields take no
 * arguments and hold no lists; for any other it gives undefined.
 */
export function createRowWriter(
  type: GraphQLObjectType,
  context: Context,
  info: GraphQLResolveInfo,
): RowWriter | undefined {
  let shape = type.name;
  let fields = 0;
  let isWritable = true;

  function toMember({ key, parent, field, nodes, value }: FieldPlan, index: number): Member {
    const { name, resolve, args } = field;
    // A GraphQL name needs no escaping.
    const opening = `${index === 0 ? '{' : ','}"${key}":`;
    shape += opening + name;
    const members = value.fields?.map(toMember);
    if (members) shape += '}';
    else fields++;
    isWritable &&= args.length === 0 && !value.item;
    let own: GraphQLResolveInfo | undefined;
    const infoOf = (): GraphQLResolveInfo => {
      own ??= { ...info, parentType: parent, fieldName: name, fieldNodes: nodes, returnType: field.type };
      return own;
    };
    const call = resolve && ((row: object): unknown => resolve(row, NO_ARGUMENTS, context, infoOf()));
    return { opening: constantOf(opening), name, resolve: call, members, leaf: value.leaf, nullable: value.nullable };
  }

  const members = planSelection(info, type)?.map(toMember);
  return members && isWritable ? { shape, fields, write: (row, out) => writeObject(members, row, out) } : undefined;
}

function writeObject(all: readonly Member[], row: object, out: AsciiBuffer): void {
  for (const { opening, name, resolve, leaf, members, nullable } of all) {
    out.addConstant(opening);
    const value: unknown = resolve ? resolve(row) : Reflect.get(row, name);
    if (leaf && value !== undefined && typeof value !== 'object') out.addScalar(leaf.serialize(value));
    else if (nullable && (value === null || value === undefined)) out.add('null');
    else if (members && isRow(value)) writeObject(members, value, out);
    else throw new TypeError(`${name} did not resolve to a plain value.`);
  }
  out.add(all.length === 0 ? '{}' : '}');
}

function isRow(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !(value instanceof Promise || value instanceof Error);
}
