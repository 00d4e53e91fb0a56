import { readFileSync } from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';
import pg from 'pg';
import { root } from '../harness/root.js';

// The prisma command downloads a native schema engine. npm has the same engine as WebAssembly, so the tests call that.

const code = readFileSync(`${root}node_modules/@prisma/schema-engine-wasm/schema_engine_bg.wasm`);
const { instance } = await WebAssembly.instantiate(code, { './schema_engine_bg.js': bindings });
bindings.__wbg_set_wasm(instance.exports);
instance.exports.__wbindgen_start?.();

const { CHAR, TEXT } = pg.types.builtins;
const [NAME_ARRAY, TEXT_ARRAY] = [1003, 1009];

/** Prisma's adapter for pg, taught the two types of the catalogue that it lacks: "char" and name[]. */
async function connect(connectionString) {
  const pool = new pg.Pool({ connectionString }).on('error', () => {});
  const characters = new Set();
  pool.on('connect', ({ connection }) =>
    connection.prependListener('rowDescription', ({ fields }) => {
      for (const field of fields) {
        if (field.dataTypeID === CHAR) characters.add(field.name);
        field.dataTypeID = { [CHAR]: TEXT, [NAME_ARRAY]: TEXT_ARRAY }[field.dataTypeID] ?? field.dataTypeID;
      }
    }),
  );
  const adapter = await new PrismaPg(pool, { disposeExternalPool: true }).connect();
  const queryRaw = adapter.queryRaw.bind(adapter);
  adapter.queryRaw = async (query) => {
    const result = await queryRaw(query);
    const typeOf = (name, index) => (characters.has(name) ? ColumnTypeEnum.Character : result.columnTypes[index]);
    return { ...result, columnTypes: result.columnNames.map(typeOf) };
  };
  return adapter;
}

/** `newShadow()` gives the URL of an empty database. */
export function schemaEngine(url, schema, newShadow) {
  const adapters = bindMigrationAwareSqlAdapterFactory({
    provider: 'postgres',
    adapterName: '@prisma/adapter-pg',
    connect: () => connect(url),
    connectToShadowDb: async () => connect(await newShadow()),
  });
  return bindings.SchemaEngine.new({ datamodels: [['schema.prisma', schema]] }, () => {}, adapters);
}
