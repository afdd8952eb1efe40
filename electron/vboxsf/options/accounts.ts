// The guest's users and groups.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

export type AccountKind = 'user' | 'group';

export interface Account {
  name: string;
  id: number;
}

const DATABASE = { user: 'passwd', group: 'group' } as const;
const DIRECTORY_TIMEOUT_MS = 3000;

const parseRecords = (text: string): Account[] =>
  [...text.matchAll(/^([^:\n]+):[^:\n]*:(\d+):/gm)].map(([, name = '', id]) => ({ name, id: Number(id) }));

/** Those in /etc. A directory service may know more; `findAccount` asks it. */
export function localAccounts(kind: AccountKind): Account[] {
  try {
    return parseRecords(readFileSync(`/etc/${DATABASE[kind]}`, 'utf8'));
  } catch {
    return []; // A minimal guest has no such file, and so no names.
  }
}

/** Gives the name for an id, or else the number. It reads the accounts once. */
export function accountNames(kind: AccountKind): (id: number) => string {
  const accounts = localAccounts(kind);
  // Of two names for one id, the first counts.
  const names = new Map(accounts.reverse().map(({ id, name }) => [id, name]));
  return (id) => names.get(id) ?? String(id);
}

export const findLocalAccount = (kind: AccountKind, name: string): Account | undefined =>
  localAccounts(kind).find((account) => account.name === name);

export function findAccount(kind: AccountKind, name: string): Account | undefined {
  const local = findLocalAccount(kind, name);
  if (local || !/^[\p{L}_][^\0]*$/u.test(name)) return local;
  const answer = spawnSync('getent', [DATABASE[kind], name], { encoding: 'utf8', timeout: DIRECTORY_TIMEOUT_MS });
  return answer.status === 0 ? parseRecords(answer.stdout).find((account) => account.name === name) : undefined;
}
