// What /proc tells of other programs. Nothing here looks into a mount, so nothing waits for one.
import { existsSync, readFileSync } from 'node:fs';
import { readdir, readFile, readlink } from 'node:fs/promises';
import { constants } from 'node:os';

export interface Program {
  pid: number;
  name: string;
}

function statusField(thread: number, field: string): string | undefined {
  try {
    return new RegExp(`^${field}:(.*)$`, 'm').exec(readFileSync(`/proc/${thread}/status`, 'latin1'))?.[1]?.trim();
  } catch {
    return undefined;
  }
}

export const isOwnThread = (thread: number): boolean => existsSync(`/proc/self/task/${thread}`);

/** Undefined once the thread has ended. */
export const processOf = (thread: number): number | undefined => Number(statusField(thread, 'Tgid')) || undefined;

export const groupsOf = (thread: number): number[] => statusField(thread, 'Groups')?.match(/\d+/g)?.map(Number) ?? [];

/** The kernel turns any fatal signal into a pending SIGKILL on every thread. */
export function isDying(thread: number): boolean {
  const pending = BigInt(`0x${statusField(thread, 'SigPnd') ?? 0}`);
  return ((pending >> BigInt(constants.signals.SIGKILL - 1)) & 1n) === 1n;
}

async function uses(pid: string, folder: string): Promise<boolean> {
  const descriptors = await readdir(`/proc/${pid}/fd`).catch(() => []);
  for (const link of ['cwd', 'exe', 'root', ...descriptors.map((fd) => `fd/${fd}`)]) {
    const target = await readlink(`/proc/${pid}/${link}`).catch(() => '');
    if (`${target}/`.startsWith(`${folder}/`)) return true;
  }
  return (await readFile(`/proc/${pid}/maps`, 'utf8').catch(() => '')).includes(` ${folder}/`);
}

/** Those with a file open or mapped below a folder, or working in it. Other users' programs stay hidden. */
export async function programsUsing(folder: string): Promise<Program[]> {
  const programs: Program[] = [];
  for (const pid of await readdir('/proc')) {
    if (!/^\d+$/.test(pid) || !(await uses(pid, folder))) continue;
    const name = statusField(Number(pid), 'Name');
    if (name !== undefined) programs.push({ pid: Number(pid), name: Buffer.from(name, 'latin1').toString() });
  }
  return programs;
}
