import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020';

export const OPENAPI_FILE = join(__dirname, '../../../openapi.json');

const text = readFileSync(OPENAPI_FILE, 'utf8');
export const published = JSON.parse(text);

/** The file lets answers gain fields, for clients' sake. Here a field that it does not list is a fault. */
const closed = JSON.parse(text, (_, value) =>
  value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value,
);

const ajv = new Ajv({ strict: false, validateSchema: false }).addSchema(closed, 'api');
const escape = (key: string | number) => encodeURIComponent(String(key).replaceAll('/', '~1'));

/** What is wrong with a value, by the schema that those keys lead to in openapi.json. */
export function violations(keys: (string | number)[], value: unknown): unknown[] {
  const validate = ajv.getSchema(`api#/${keys.map(escape).join('/')}`);
  if (!validate) throw new Error(`openapi.json has nothing at ${keys.join(' ')}`);
  return validate(value) ? [] : validate.errors!;
}

export function expectDocumented(method: string, url: string, status: number, value: unknown): void {
  if (status >= 400) return expect(violations(['components', 'schemas', 'Error'], value)).toEqual([]);
  const matches = (pattern: string) => new RegExp(`^${pattern.replace(/{\w+}/g, '[^/]+')}(\\?|$)`).test(url);
  const path = Object.keys(published.paths).find(matches)!;
  const [mediaType] = Object.keys(published.paths[path][method.toLowerCase()].responses[status].content);
  const keys = ['paths', path, method.toLowerCase(), 'responses', status, 'content', mediaType!, 'schema'];
  expect(violations(keys, value)).toEqual([]);
}
