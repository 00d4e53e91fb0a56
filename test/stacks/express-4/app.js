const express = require('express');
const { createAcl, createSecurity, objectIdentity, principal } = require('kysely-acl');
const { expressSecurity } = require('kysely-acl/express');
const { fromPg, toSql } = require('kysely-acl/pg');

module.exports = async function createApp(pool, tokens) {
  const acl = createAcl({ db: fromPg(pool) });
  await acl.migrate();
  await pool.query('create table if not exists report (id integer primary key)');
  const security = createSecurity({ acl, strict: true });
  const http = expressSecurity({ security, tokens, rules: [{ path: '/reports/**', rule: 'isAuthenticated()' }] });

  const add = security.secure(
    async (id, reader) => {
      const client = await pool.connect();
      try {
        await client.query('begin');
        await acl.using(fromPg(client)).repository.grant(objectIdentity('Report', id), principal(reader), 'read');
        await client.query('insert into report values ($1)', [id]);
        await client.query('commit');
      } catch (error) {
        await client.query('rollback');
        throw error;
      } finally {
        client.release();
      }
    },
    { preAuthorize: "hasRole('EDITOR')" },
  );

  async function page() {
    const readable = await security.where('read', { type: 'Report', column: 'report.id', idType: 'integer' });
    const { text, values } = toSql(readable);
    return (await pool.query(`select id from report where ${text} order by id limit 2`, values)).rows;
  }

  return express()
    .use(http.middleware)
    .get('/reports', (_, response, next) => page().then((rows) => response.json(rows), next))
    .get('/reports/:id', http.guard("hasPermission(#id, 'Report', 'read')"), (_, response) => response.end())
    .post('/reports/:id/readers/:name', ({ params }, response, next) =>
      add(params.id, params.name).then(() => response.status(201).end(), next),
    )
    .use(http.errorHandler);
};
