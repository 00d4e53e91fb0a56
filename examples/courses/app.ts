import { STATUS_CODES } from 'node:http';
import express, { type ErrorRequestHandler, type Express, type Response } from 'express';
import { expressSecurity } from 'kysely-acl/express';
import type { Tokens } from 'kysely-acl/tokens';
import { ZodError, z } from 'zod';
import { type CourseAcl, type Database, security } from './context.js';
import { Courses } from './courses.js';

const text = z
  .string()
  .min(1)
  .refine((value) => !value.includes('\0'));
const courseInput = z.strictObject({ title: text.max(200), lesson: text, published: z.boolean() });
const pageNumber = z.coerce.number().int().min(1).max(1e6).default(1);
const personName = text.max(100);

function sendProblem(response: Response, status: number): void {
  response
    .status(status)
    .type('application/problem+json')
    .json({ type: 'about:blank', title: STATUS_CODES[status], status });
}

/** Express's own handler would send the stack. */
const otherErrors: ErrorRequestHandler = (error, _request, response, _next) => {
  const status = error instanceof ZodError ? 400 : error?.expose === true ? error.status : 500;
  if (status === 500) console.error(error);
  sendProblem(response, status);
};

export function createApp(db: Database, acl: CourseAcl, tokens: Tokens): Express {
  security.setAcl(acl);
  const courses = new Courses(db, acl);
  const http = expressSecurity({
    security,
    tokens,
    rules: [
      { method: 'GET', path: '/health', rule: 'permitAll' },
      { method: 'GET', path: '/profiles/:name', rule: "hasPermission(#name, 'Profile', 'read')" },
      { path: '/courses/**', rule: "hasRole('MEMBER')" },
    ],
  });

  const app = express().use(http.middleware, express.json());
  app.get('/health', (_, response) => response.json({ ok: true }));
  app.get('/profiles/:name', async ({ params }, response) => {
    response.json(await db.selectFrom('person').selectAll().where('name', '=', params.name).executeTakeFirstOrThrow());
  });

  app.get('/courses', async ({ query }, response) => response.json(await courses.list(pageNumber.parse(query.page))));
  app.post('/courses', async ({ body }, response) =>
    response.status(201).json(await courses.create(courseInput.parse(body))),
  );
  app.put('/courses/:id', async ({ params, body }, response) => {
    await courses.update(params.id, courseInput.parse(body));
    response.sendStatus(204);
  });
  app.post('/courses/:id/enrolment', async ({ params }, response) => {
    const enrolment = await courses.enrol(params.id);
    if (enrolment) response.status(201).json(enrolment);
    else sendProblem(response, 409);
  });
  app.get('/courses/:id/play', async ({ params }, response) => response.json(await courses.play(params.id)));
  app.put('/courses/:id/shares/:name', async ({ params }, response) => {
    if (await courses.share(params.id, personName.parse(params.name))) response.sendStatus(204);
    else sendProblem(response, 404);
  });
  app.delete('/courses/:id/shares/:name', async ({ params }, response) => {
    await courses.unshare(params.id, personName.parse(params.name));
    response.sendStatus(204);
  });

  return app.use(http.errorHandler, otherErrors);
}
