// Compiling a bundle is the largest part of a start. So each is run by a small launcher, from what V8 compiled of it in
// an earlier run. That lies in the cache folder, and any failure with it only means compiling again.
//
// The file is a line of JSON and V8's bytes. V8 checks next to nothing of those, so the line holds a digest.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';
import { attempt } from './attempt';
import { staysOnLocalDisks } from './local-disks';
import { appFolders } from './xdg';

interface Compiled {
  /** What the runs did that contributed to it. V8 compiles a function when it is first called. */
  purposes: string[];
  bytes: Buffer;
}

/** The launcher and the bundle each have their own copy of this module. */
const KEEPER = Symbol.for('gangway.keepCompiledCode');
const shared = globalThis as { [KEEPER]?: (purpose: string) => void };

const OTHERS_MAY_WRITE = 0o022;
/** By then the window shows its first folders. */
const STARTED_MS = 3000;

/** Undefined unless it is on a local disk. A mount that hangs must not hold up a start, nor its own server. */
function cachePathOf(bundle: string): string | undefined {
  const path = join(appFolders().cache, 'compiled', `${basename(bundle, '.cjs')}-${process.versions.v8}`);
  return staysOnLocalDisks(path) ? path : undefined;
}

/** Against accidents only. The build puts a digest of the source in its first line. */
const digestOf = (source: Buffer, bytes: Buffer): string =>
  createHash('sha1')
    .update(source.subarray(0, source.indexOf('\n')))
    .update(bytes)
    .digest('hex');

const isOurs = ({ uid }: fs.Stats): boolean => uid === process.geteuid?.();

function load(bundle: string, source: Buffer): Compiled | undefined {
  const path = cachePathOf(bundle);
  if (!path) return undefined;
  const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    // Under sudo, HOME may still be the user's.
    const stats = fs.fstatSync(fd);
    if (!stats.isFile() || !isOurs(stats) || stats.mode & OTHERS_MAY_WRITE) return undefined;
    const stored = fs.readFileSync(fd);
    const lineEnd = stored.indexOf('\n');
    const { version, digest, purposes } = JSON.parse(stored.toString('utf8', 0, lineEnd)) as Record<string, unknown>;
    const bytes = stored.subarray(lineEnd + 1);
    return version === 1 && Array.isArray(purposes) && digest === digestOf(source, bytes)
      ? { purposes: purposes as string[], bytes }
      : undefined;
  } finally {
    fs.closeSync(fd);
  }
}

/** False if it would lie in another user's. Node's recursive mkdir never returns where the answer stays ENOENT. */
function makeOwnFolder(path: string): boolean {
  if (fs.existsSync(path)) return isOurs(fs.statSync(path));
  if (!makeOwnFolder(dirname(path))) return false;
  fs.mkdirSync(path, 0o700);
  return true;
}

function store(bundle: string, source: Buffer, { purposes, bytes }: Compiled): void {
  const path = cachePathOf(bundle);
  if (!path || !makeOwnFolder(dirname(path))) return;
  const line = JSON.stringify({ version: 1, digest: digestOf(source, bytes), purposes });
  // Under its own name, so that a kill leaves no second file. Whoever reads it half written finds the digest wrong.
  fs.rmSync(path, { force: true });
  fs.writeFileSync(path, Buffer.concat([Buffer.from(`${line}\n`), bytes]), { flag: 'wx', mode: 0o600 });
}

/** Runs a CommonJS bundle, as `require` would. */
export function runBundle(bundle: string): void {
  const source = fs.readFileSync(bundle);
  const compiled = attempt(() => load(bundle, source));
  const script = new Script(`(function (exports, require, module, __filename, __dirname) {${source.toString()}\n})`, {
    filename: bundle,
    ...(compiled && { cachedData: compiled.bytes }),
  });
  const purposes = compiled && !script.cachedDataRejected ? compiled.purposes : [];
  const tagAtStart = cachedDataVersionTag();
  shared[KEEPER] = (purpose) => {
    // Once a flag of V8 has been set, the next start would refuse the bytes.
    if (purposes.includes(purpose) || cachedDataVersionTag() !== tagAtStart) return;
    purposes.push(purpose);
    attempt(() => store(bundle, source, { purposes, bytes: script.createCachedData() }));
  };
  const module = { exports: {} };
  const run = script.runInThisContext() as (...parameters: unknown[]) => void;
  run(module.exports, createRequire(bundle), module, bundle, dirname(bundle));
}

/** Keeps what has been compiled so far for later starts, unless a run with this purpose has done so. */
export function keepCompiledCode(purpose: string): void {
  shared[KEEPER]?.(purpose);
}

/** For a program that keeps running. */
export function keepCompiledCodeOfStart(): void {
  setTimeout(() => keepCompiledCode('start'), STARTED_MS).unref();
}
