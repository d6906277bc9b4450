import { badInput } from '../../domain/errors.ts';
import { createOperation, type GatewayPlugin } from '../execution/operation.ts';
import { HttpRefusal } from '../http/replies.ts';
import { type Limits, overLimit } from './limits.ts';

/** Bounds a batch, and makes each of its operations one of its own for the plugins that follow. */
export function useBatches(limits: Limits): GatewayPlugin {
  return {
    onRequestParse: ({ serverContext }) => ({
      onRequestParseDone({ requestParserResult: batch }) {
        if (!Array.isArray(batch)) return;
        if (batch.length === 0) throw new HttpRefusal(400, badInput('The batch holds no operation.'));
        if (batch.length > limits.batch) {
          throw overLimit(
            'batch',
            `The batch has ${batch.length} operations, over ${limits.batch}`,
            'Send it in parts.',
          );
        }
        serverContext.wickgate.batch = [];
      },
    }),
    onParams({ context }) {
      const parent = context.wickgate;
      if (!parent.batch) return;
      const id = `${parent.id}.${parent.batch.length + 1}`;
      context.wickgate = createOperation({ ...parent, id, parent, takesEvents: false, takesParts: false });
      parent.batch.push(context.wickgate);
    },
  };
}
