import { readFileSync } from 'node:fs';
import {
  buildSchema,
  findBreakingChanges,
  findDangerousChanges,
  isEnumType,
  isSpecifiedScalarType,
  printSchema,
  validateSchema,
} from 'graphql';
import { describe, expect, it } from 'vitest';
import { schema } from '../../src/graphql/schema.ts';
import { coreSchemaPath, describeWithRecordings } from '../support/requirements.ts';

describeWithRecordings('the schema beside its core', () => {
  it('has no breaking difference', () => {
    const core = buildSchema(readFileSync(coreSchemaPath, 'utf8'));
    expect(findBreakingChanges(core, buildSchema(printSchema(schema)))).toEqual([]);
  });

  it("keeps the core's argument defaults", () => {
    const core = buildSchema(readFileSync(coreSchemaPath, 'utf8'));
    const changes = findDangerousChanges(core, buildSchema(printSchema(schema)));
    expect(changes.filter(({ type }) => type === 'ARG_DEFAULT_VALUE_CHANGE')).toEqual([]);
  });
});

describe('the schema', () => {
  it('is valid', () => {
    expect(validateSchema(schema)).toEqual([]);
  });

  it('describes every type, field, argument and enum value', () => {
    const types = Object.values(schema.getTypeMap()).filter(
      (type) => !type.name.startsWith('__') && !isSpecifiedScalarType(type),
    );
    const parts = types.flatMap((type) => {
      const members = isEnumType(type) ? type.getValues() : Object.values(type.getFields?.() ?? {});
      return [
        [type.name, type],
        ...members.flatMap((member) => [
          [`${type.name}.${member.name}`, member],
          ...(member.args ?? []).map((argument) => [`${type.name}.${member.name}(${argument.name})`, argument]),
        ]),
      ];
    });
    expect(parts.filter(([, part]) => !part.description).map(([name]) => name)).toEqual([]);
  });
});
