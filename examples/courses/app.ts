import express, { type ErrorRequestHandler, type Express } from 'express';
import { expressSecurity } from 'kysely-acl/express';
import type { Tokens } from 'kysely-acl/tokens';
import { ZodError, z } from 'zod';
import { type CourseAcl, type Database, security } from './context.js';
import { Courses } from './courses.js';

const text = z
  .string()
  .min(1)
  .refine((value) => !value.includes('\0'));
const courseInput = z.strictObject({ title: text.max(200), lesson: text, published: z.boolean().default(false) });
const pageNumber = z.coerce.number().int().min(1).max(1e6).default(1);
const personName = text.max(100);

const problem = (status: number, title: string): string => JSON.stringify({ type: 'about:blank', title, status });

const badInput: ErrorRequestHandler = (error, _, response, next) => {
  if (!(error instanceof ZodError || error?.status === 400)) return next(error);
  response.status(400).type('application/problem+json').send(problem(400, 'Bad Request'));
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
    else response.status(409).type('application/problem+json').send(problem(409, 'Conflict'));
  });
  app.get('/courses/:id/play', async ({ params }, response) => response.json(await courses.play(params.id)));
  app.put('/courses/:id/shares/:name', async ({ params }, response) => {
    await courses.share(params.id, personName.parse(params.name));
    response.sendStatus(204);
  });
  app.delete('/courses/:id/shares/:name', async ({ params }, response) => {
    await courses.unshare(params.id, personName.parse(params.name));
    response.sendStatus(204);
  });

  return app.use(http.errorHandler, badInput);
}
