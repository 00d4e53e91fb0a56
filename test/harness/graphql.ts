import { createClient } from 'graphql-ws';
import { expect, onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { ANA, BO, range, report } from './fixtures.js';
import { send } from './http.js';

export const IDS = range(100);

/** Ana may read the odd reports, and Bo the even ones. */
export const shareReports = (acl) =>
  acl.repository.apply(
    IDS.map((id) => ({ action: 'grant', object: report(id), sid: id % 2 ? ANA : BO, permissions: 'read' })),
  );

/** What each of them gets for the guarded field of all reports. */
export const titlesFor = (name) =>
  IDS.map((id) => ({ title: id % 2 === Number(name === 'ana') ? `Report ${id}` : null }));

export const callerNamed = (name) => (name ? { name } : undefined);

/** The codes of a response's errors, none of which may tell of a rule, the database or this library's source. */
export function codesIn(response) {
  expect(JSON.stringify(response)).not.toMatch(/secret|hasRole|hasPermission|preAuthorize|database|migrate|\/src\//i);
  return [...new Set((response.errors ?? []).map(({ extensions }) => extensions?.code))];
}

export async function post(port, name, body) {
  const options = { body: typeof body === 'string' ? { query: body } : body, headers: name ? { 'x-user': name } : {} };
  return (await send(port, 'POST /graphql', options)).json;
}

/** A graphql-ws client. The function that it gives starts an operation, and returns an iterator of its results. */
export function connect(port, { headers = {}, connectionParams = undefined } = {}) {
  class WithHeaders extends WebSocket {
    constructor(url, protocol) {
      super(url, protocol, { headers });
    }
  }
  const url = `ws://127.0.0.1:${port}/graphql`;
  const client = createClient({ url, webSocketImpl: WithHeaders, connectionParams, retryAttempts: 0 });
  onTestFinished(async () => void (await client.dispose()));
  return (query) => client.iterate({ query });
}

/** The first result, in the same form if the operation ends with errors alone. */
export const firstOf = (results) =>
  results.next().then(
    ({ value }) => value,
    (errors) => ({ errors }),
  );
