// The fault switches as text, for `gangway host --fault`.
import { FsError, stated } from '../../base/errors';
import { GiB, KiB, MiB } from '../../base/units';
import { FUNCTION } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import type { EmbeddedHost } from '../embedded-host';
import type { CallName } from '../service/dispatch';

interface FaultFlag {
  syntax: string;
  pattern: RegExp;
  apply: (host: EmbeddedHost, fields: Partial<Record<string, string>>) => unknown;
}

const BYTES_OF_UNIT: Record<string, number> = { K: KiB, M: MiB, G: GiB };
const SIZE = String.raw`(?<amount>\d{1,15})(?<unit>[KMG])?`;
const CALL = `(?<name>CREATE_LOOKUP|${Object.keys(FUNCTION).join('|')})`;
const FAILURES = Object.entries(STATUS).filter(([, status]) => status < 0);
const FAILURE = `(?<failure>${FAILURES.map(([name]) => name).join('|')})`;
const NTH = String.raw`(?::(?<nth>[1-9]\d{0,14})(?<onwards>\+)?)?`;

type Fields = Parameters<FaultFlag['apply']>[1];

const flag = (syntax: string, source: string, apply: FaultFlag['apply']): FaultFlag => ({
  syntax,
  pattern: new RegExp(`^${source}$`),
  apply,
});
const sizeBytes = ({ amount, unit = '' }: Fields) => Number(amount) * (BYTES_OF_UNIT[unit] ?? 1);
const callPattern = ({ name, nth = '1', onwards }: Fields) => ({
  name: name as CallName,
  nth: Number(nth),
  times: onwards ? Infinity : 1,
});

const FLAGS = [
  flag('windows', 'windows', ({ behaviour }) => (behaviour.windows = true)),
  flag('macos', 'macos', ({ behaviour }) => (behaviour.macos = true)),
  flag('no-link-privilege', 'no-link-privilege', ({ behaviour }) => (behaviour.linkPrivilege = false)),
  flag('old', 'old', ({ behaviour }) => (behaviour.old = true)),
  flag('latency=MS', String.raw`latency=(?<ms>\d{1,6}(\.\d+)?)`, ({ behaviour }, { ms }) => {
    behaviour.latencyMs = Number(ms);
  }),
  flag('shuffle=SEED', String.raw`shuffle=(?<seed>\d{1,15})`, ({ behaviour }, { seed }) => {
    behaviour.shuffleSeed = Number(seed);
  }),
  flag('free=SIZE', `free=${SIZE}`, ({ behaviour }, fields) => (behaviour.freeBytes = sizeBytes(fields))),
  flag('quota=SIZE', `quota=${SIZE}`, ({ behaviour }, fields) => {
    behaviour.freeBytes = sizeBytes(fields);
    behaviour.hidesFreeBytes = true;
  }),
  flag('fail=FUNCTION:STATUS[:N[+]]', `fail=${CALL}:${FAILURE}${NTH}`, (host, fields) =>
    host.failCall(callPattern(fields), STATUS[fields.failure as keyof typeof STATUS]),
  ),
  flag('drop=FUNCTION[:N[+]]', `drop=${CALL}${NTH}`, (host, fields) => host.loseAnswer(callPattern(fields))),
  flag('swallow=FUNCTION[:N[+]]', `swallow=${CALL}${NTH}`, (host, fields) => host.swallowAnswer(callPattern(fields))),
  flag('busy=PATH', 'busy=(?<path>.+)', (host, { path = '' }) => host.holdFile(path)),
  flag('scanned=N:PATH', String.raw`scanned=(?<count>[1-9]\d{0,14}):(?<path>.+)`, (host, { count, path = '' }) =>
    host.holdFile(path, { refusals: Number(count) }),
  ),
];

export const FAULT_SYNTAX = FLAGS.map(({ syntax }) => syntax).join(', ');

/** Throws EINVAL for text that names no fault. */
export function parseFault(text: string): (host: EmbeddedHost) => void {
  for (const { pattern, apply } of FLAGS) {
    const match = pattern.exec(text);
    if (match) return (host) => void apply(host, match.groups ?? {});
  }
  const reason = stated('There is no such fault.', `Use one of ${FAULT_SYNTAX}.`);
  throw new FsError('EINVAL', { operation: 'simulate', path: text, reason });
}
