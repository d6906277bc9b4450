/**
 * Runs in the browser: a function from the example operations to GraphiQL's options. It brings its own fetcher because
 * the stock one does not pass the headers editor's API key to a WebSocket.
 */
export const GRAPHIQL_SETUP = `(examples) => {
  const endpoint = location.origin + location.pathname;
  const link = new URLSearchParams(location.search);
  const variables = link.get('variables') ?? undefined;
  const tabs = examples.map((query) => ({ query }));
  if (link.get('query')) tabs.unshift({ query: link.get('query'), variables });

  async function post(params, extraHeaders) {
    const headers = new Headers(extraHeaders);
    headers.set('content-type', 'application/json');
    return (await fetch(endpoint, { method: 'POST', headers, body: JSON.stringify(params) })).json();
  }

  function subscribe(params, headers, observer) {
    const socket = new WebSocket(endpoint.replace(/^http/, 'ws'), 'graphql-transport-ws');
    const send = (message) => socket.send(JSON.stringify(message));
    const unsubscribe = () => {
      socket.onclose = socket.onmessage = null;
      socket.close(1000);
    };
    const finish = (errors) => {
      unsubscribe();
      if (errors) observer.next({ errors });
      observer.complete();
    };
    socket.onopen = () => send({ type: 'connection_init', payload: headers });
    socket.onclose = ({ code, reason }) => finish([{ message: reason || 'The socket closed with code ' + code + '.' }]);
    socket.onmessage = ({ data }) => {
      const { type, payload } = JSON.parse(data);
      if (type === 'connection_ack') send({ type: 'subscribe', id: '1', payload: params });
      if (type === 'next') observer.next(payload);
      if (type === 'error' || type === 'complete') finish(payload);
    };
    return { unsubscribe };
  }

  function fetcher(params, { headers, documentAST } = {}) {
    const operation = documentAST?.definitions.find(
      ({ operation, name }) => operation && (!params.operationName || name?.value === params.operationName),
    );
    if (operation?.operation !== 'subscription') return post(params, headers ?? {});
    return { subscribe: (observer) => subscribe(params, headers ?? {}, observer) };
  }

  return {
    title: 'Wickgate',
    fetcher,
    variables,
    defaultTabs: tabs.length > 0 ? tabs : undefined,
    defaultEditorToolsVisibility: Boolean(variables),
    shouldPersistHeaders: false,
  };
}`;
