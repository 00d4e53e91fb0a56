import { Controller, Get, Module, Param, Post } from '@nestjs/common';
import { createSecurity } from 'kysely-acl';
import { AclModule, Guard } from 'kysely-acl/nest';
import { createJwt } from 'kysely-acl/tokens';
import { Reports } from './reports';

export const security = createSecurity({ strict: true });
export const tokens = createJwt({ secret: 'a secret that has thirty-two bytes' });

@Controller('reports')
class ReportsController {
  constructor(private readonly reports: Reports) {}

  @Get()
  page() {
    return this.reports.page(security.requireCaller());
  }

  @Get(':id')
  @Guard("hasPermission(#id, 'Report', 'read')")
  find(@Param('id') id: string) {
    return { id };
  }

  @Post(':id/readers/:name')
  @security.preAuthorize("hasRole('EDITOR')")
  async add(@Param('id') id: string, @Param('name') name: string) {
    await this.reports.add(Number(id), name);
  }
}

@Module({ imports: [AclModule.forRoot({ security, tokens })], controllers: [ReportsController], providers: [Reports] })
export class ReportsModule {
  constructor(private readonly reports: Reports) {}

  async onModuleInit() {
    await this.reports.acl.migrate();
    await this.reports.pool.query('create table if not exists report (id integer primary key)');
    security.setAcl(this.reports.acl);
  }

  async onModuleDestroy() {
    await this.reports.pool.end();
  }
}
