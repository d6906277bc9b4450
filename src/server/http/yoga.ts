import type { IncomingMessage } from 'node:http';
import { type ExecutionResult, GraphQLError, type GraphQLSchema } from 'graphql';
import { createYoga, type Plugin } from 'graphql-yoga';
import { badInput } from '../../domain/errors.ts';
import type { Answer } from '../execution/answer.ts';
import type { Params } from '../guards/admission.ts';
import { HttpRefusal } from './replies.ts';

/** Gives the answer to send, or undefined if it has dealt with the response itself. */
export type Respond = (params: Params) => Promise<Answer | undefined>;

export interface Negotiated {
  readonly type: string;
  readonly answer: Answer;
  /** The body, for a media type that wraps the JSON: an event stream or a multipart message. */
  readonly framed?: string;
}

/** Undefined when `respond` gave no result. Rejects for a malformed request, and with whatever `respond` throws. */
export type Protocol = (
  request: IncomingMessage,
  body: string | undefined,
  respond: Respond,
) => Promise<Negotiated | undefined>;

interface Exchange {
  readonly respond: Respond;
  outcome?: { result: Answer | undefined } | { thrown: unknown };
  complaint?: string;
}

/**
 * Yoga speaks GraphQL over HTTP: it reads and checks the parameters, and negotiates the media type.
 * What lies between is the pipeline's, which WebSockets share.
 */
export function createProtocol(schema: GraphQLSchema): Protocol {
  const plugin: Plugin<object, { exchange: Exchange }> = {
    onParams({ params, setParams, setParamsHandler }) {
      // Yoga checks the other parameters here, but this one only when it parses, which it is not asked to do.
      if (typeof (params?.operationName ?? '') !== 'string')
        throw new GraphQLError('"operationName" must be a string.');
      // A persisted query may come without its text, which Yoga insists on.
      if (params?.extensions?.persistedQuery) setParams({ ...params, query: params.query ?? '' });
      setParamsHandler(async ({ params, context: { exchange } }) => {
        exchange.outcome = await exchange.respond(params).then(
          (result) => ({ result }),
          (thrown: unknown) => ({ thrown }),
        );
        const answer = 'result' in exchange.outcome ? exchange.outcome.result : undefined;
        const encodable: ExecutionResult & { stringify(): string } = { stringify: () => String(answer?.json) };
        return encodable;
      });
    },
    onResultProcess({ result, serverContext: { exchange }, setResultProcessor }) {
      if (exchange.outcome && 'result' in exchange.outcome && exchange.outcome.result) return;
      const [error] = 'errors' in result ? (result.errors ?? []) : [];
      if (error instanceof GraphQLError) exchange.complaint = error.message;
      setResultProcessor((_, { Response }) => new Response(null, { status: 204 }), '*/*');
    },
  };
  const yoga = createYoga<{ exchange: Exchange }>({
    schema,
    plugins: [plugin],
    cors: false,
    graphiql: false,
    landingPage: false,
    logging: false,
    multipart: false,
    maxRequestBodySize: false,
    parserAndValidationCache: false,
  });

  return async ({ method, url = '', headers: { accept = '*/*' } }, body, respond) => {
    const exchange: Exchange = { respond };
    const search = body === undefined && url.includes('?') ? url.slice(url.indexOf('?')) : '';
    const init = { method, body, headers: { accept, 'content-type': 'application/json' } };
    const reply = await yoga.fetch(`http://gateway/graphql${search}`, init, { exchange });

    const { outcome, complaint = 'Its parameters could not be read.' } = exchange;
    if (!outcome) throw badInput(`This is not a GraphQL request. ${complaint.slice(0, 200)}`);
    if ('thrown' in outcome) throw outcome.thrown;
    if (!outcome.result) return undefined;
    const type = reply.headers.get('content-type');
    if (reply.status === 406 || !type) throw new HttpRefusal(406, badInput('Send Accept: application/json.'));
    return { type, answer: outcome.result, framed: type.startsWith('application/') ? undefined : await reply.text() };
  };
}
