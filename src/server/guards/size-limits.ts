import { type ExecutionArgs, getVariableValues } from 'graphql';
import { badInput, GatewayError } from '../../domain/errors.ts';
import { known, type Operation } from '../execution/operation.ts';
import { HttpRefusal } from '../http/replies.ts';
import { type Limits, overLimit } from './limits.ts';
import { checkVariableShape } from './shape.ts';
import { sizeOf } from './size.ts';

const MAX_VARIABLE_ERRORS = 20;
/** Yoga's executor looks at every part that it waits for each time that one arrives. */
const MAX_PARTS = 1000;

/** The operation's variables, coerced to their types, or why they cannot be. */
export type Variables = ReturnType<typeof getVariableValues>;

/** Refuses an operation whose answer could be too large, before any of it is made. */
export function checkSize(
  operation: Operation,
  { schema, document, variableValues }: ExecutionArgs,
  limits: Limits,
): Variables {
  const definition = known(operation, 'definition');
  if (!schema.getRootType(definition.operation)) throw badInput(`This gateway has no ${definition.operation}s.`);
  if (definition.operation === 'subscription' && !operation.takesEvents) {
    const message = 'A subscription needs a WebSocket, or a request of its own with Accept: text/event-stream.';
    throw new HttpRefusal(406, badInput(message));
  }

  checkVariableShape(variableValues, limits);
  const options = { maxErrors: MAX_VARIABLE_ERRORS };
  const values = getVariableValues(schema, definition.variableDefinitions ?? [], variableValues ?? {}, options);
  if (values.errors) return values;

  const size = sizeOf(schema, document, definition, values.coerced);
  if (size.cost > limits.cost) {
    const remedy = 'Ask for smaller pages or fewer fields; nested lists multiply.';
    throw overLimit('cost', `The operation costs ${size.cost}, over ${limits.cost}`, remedy);
  }
  const bytes = (operation.parent?.batch ?? []).reduce((sum, other) => sum + (other.size?.bytes ?? 0), size.bytes);
  if (bytes > limits.answerBytes) {
    const cause = `The answer could reach ${Math.round(bytes)} bytes, over ${limits.answerBytes}`;
    throw overLimit('answerBytes', cause, 'Ask for less, or shorten the aliases that every row repeats.');
  }
  if (size.parts > MAX_PARTS) {
    const message = `@defer and @stream could make ${size.parts} parts, over ${MAX_PARTS}. Defer a whole list, not each row.`;
    throw new GatewayError('LIMIT_EXCEEDED', message);
  }
  operation.size = size;
  return values;
}
