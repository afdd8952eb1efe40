// What `gangway mount --all` has mounted on request. The file lasts as long as the process, so one that is found
// without a process tells of a crash, and of what to bring back.
import { join } from 'node:path';
import * as z from 'zod/mini';
import { VersionedFile } from '../../../base/versioned-file';
import type { Workspace } from '../../workspace';
import { hostKey } from './host-identity';
import { controlFolder } from './protocol';

const demandSchema = z.object({ share: z.string(), point: z.string(), options: z.array(z.string()) });
const schema = z.object({ demands: z.array(demandSchema) });

export type Demand = z.infer<typeof demandSchema>;
export type ServiceRecord = VersionedFile<z.infer<typeof schema>>;

export function serviceRecord({ folders, host, setup }: Workspace): ServiceRecord {
  const format = { version: 1, parse: (stored: unknown) => schema.parse(stored) };
  return new VersionedFile(join(controlFolder(folders).path, `${hostKey(host)}.json`), format, setup.onNotice);
}
