// shares and doctor.
import { NOT_A_GUEST, type Diagnosis } from '../../app/diagnosis';
import { loadedDriver } from '../../app/guest';
import { describeHost, isDemo } from '../../app/host-choice';
import { findHostTraits, type HostTraits } from '../../app/host-traits';
import { LostWrites, type LossRecord, type LostWrite } from '../../app/lost-writes';
import type { Workspace } from '../../app/workspace';
import { explain, sentence } from '../../base/explain';
import { logPath } from '../../base/log';
import { readMountOptions } from '../../vboxsf/options/parse';
import type { ShareInfo } from '../../vboxsf/types';
import { formatLocation, parentOf } from '../../volumes/location';
import { EXIT } from '../process/exit-status';
import { formatBytes, formatMinute, formatTable } from '../output/format';
import { examineMounts } from './mount-report';
import { note, printJson, printLines } from '../output/terminal';

const DRIVER_NAMES = { linux: "Linux's vboxguest", oracle: "Oracle's vboxguest" };

function traits({ writable, symlinks, automount, mountPoint }: ShareInfo, demo: boolean): string {
  return [
    writable ? 'writable' : 'read-only',
    symlinks && 'symlinks',
    automount && (mountPoint ? `automount at ${mountPoint}` : 'automount'),
    demo && 'a demo: sample files on this machine',
  ]
    .filter(Boolean)
    .join(', ');
}

export async function shares(workspace: Workspace, json: boolean): Promise<number> {
  const { shares: offered, diagnosis } = await workspace.status();
  if (diagnosis) {
    const { title, cause, remedy, commands } = diagnosis;
    note(`${title}. ${cause} ${commands.length > 0 ? 'Run “gangway doctor” for the remedy.' : remedy}`);
  }
  if (diagnosis && diagnosis.kind !== 'no-shares') return EXIT.failure;
  const demo = isDemo(workspace.host);
  if (json) await printJson(offered.map((share) => ({ ...share, demo })));
  else
    await printLines(
      formatTable(
        offered.map((share) => [share.name, traits(share, demo)]),
        'l',
      ),
    );
  return EXIT.success;
}

async function settingsProblems({ settings }: Workspace): Promise<string[]> {
  try {
    await settings.shares();
  } catch (error) {
    return [sentence(explain(error))];
  }
  return (await settings.shares()).flatMap(({ name, options }) =>
    readMountOptions(options).problems.map(
      ({ entry, cause }) => `The stored options of ${name} are refused${entry ? ` at ${entry.text}` : ''}. ${cause}`,
    ),
  );
}

/** A share that cannot be opened is a problem. */
async function examineShares({ session }: Workspace, names: string[]) {
  const found: (HostTraits & { share: string })[] = [];
  const problems: string[] = [];
  for (const share of names) {
    await findHostTraits(session, share).then(
      (traits) => found.push({ share, ...traits }),
      (error: unknown) => problems.push(sentence(explain(error))),
    );
  }
  return { found, problems };
}

/** A crash may have left hidden temporary files, which nothing else on the command line would mention. */
async function unfinishedTransfers({ jobs }: Workspace): Promise<string[]> {
  return (await jobs.interrupted()).flatMap(({ request }) => {
    if (request.kind === 'rename-several')
      return `renaming of ${request.renames.length} entries in ${formatLocation(request.folder)}`;
    const { kind, items } = request;
    return items.slice(0, 1).map(({ source, target }) => {
      const others = items.length > 1 ? ` and ${items.length - 1} more` : '';
      return `${kind} of ${formatLocation(source)}${others} to ${formatLocation(parentOf(target))}`;
    });
  });
}

export function describeLostWrite({ path, kind, sizeBytes, cause, timeMs }: LostWrite): string {
  const fate = kind === 'unwritten' ? 'did not reach' : 'may not have reached';
  return `${formatBytes(sizeBytes)} written to ${path} ${fate} the host at ${formatMinute(timeMs)}. ${cause}`;
}

/** A record that cannot be used is a problem, and stays where it is. */
async function lostWrites(
  { folders, setup }: Workspace,
  dismiss: boolean,
): Promise<LossRecord & { problems: string[] }> {
  const store = new LostWrites(folders.state, setup.onNotice);
  try {
    const { writes, omitted } = await store.readStrictly();
    if (dismiss && writes.length + omitted > 0) await store.dismiss({ ids: writes.map(({ id }) => id), omitted });
    return { writes, omitted, problems: [] };
  } catch (error) {
    return { writes: [], omitted: 0, problems: [sentence(explain(error))] };
  }
}

const diagnosisLines = ({ title, cause, remedy, commands, warning }: Diagnosis) => [
  '',
  `${title}.`,
  cause,
  '',
  remedy,
  ...(commands.length > 0 ? ['', ...commands.map((command) => `    ${command}`)] : []),
  ...(warning ? ['', warning] : []),
];

/**
 * It changes nothing, unless it is to `dismiss` the lost writes that it reports. Those are past, and leave the exit
 * status alone. `chosen` says that the user named the host, so that a demo is no sign of trouble.
 */
export async function doctor(workspace: Workspace, chosen: boolean, json: boolean, dismiss: boolean): Promise<number> {
  const { host, settings } = workspace;
  const status = isDemo(host) && !chosen ? { shares: [], diagnosis: NOT_A_GUEST } : await workspace.status();
  const driver = host.kind === 'device' ? loadedDriver() : undefined;
  const names = status.shares.map(({ name }) => name);
  const lost = await lostWrites(workspace, dismiss);
  const examined = await examineShares(workspace, names);
  const mounts = await examineMounts(workspace);
  const problems = [...examined.problems, ...mounts.problems, ...(await settingsProblems(workspace)), ...lost.problems];
  const unfinished = await unfinishedTransfers(workspace);
  const log = logPath(workspace.folders.state);
  const { diagnosis } = status;
  if (json) {
    await printJson({
      host: describeHost(host),
      driver,
      shares: names,
      shareHosts: examined.found.map(({ share, kind, names }) => ({ share, kind, names })),
      ...mounts.json,
      settings: settings.path,
      log,
      unfinished,
      lostWrites: lost.writes,
      lostWritesOmitted: lost.omitted,
      problems,
      diagnosis,
    });
  } else {
    const facts = [
      ['Host:', describeHost(host)],
      ...(driver ? [['Driver:', DRIVER_NAMES[driver]]] : []),
      ...(diagnosis ? [] : [['Shares:', names.join(', ')]]),
      ...examined.found.map(({ share, words }) => ['', `${share} is on ${words.kind}. ${words.names}.`]),
      ...mounts.facts,
      ['Settings:', settings.path],
      ['Log:', log],
      ...unfinished.map((transfer) => ['Unfinished:', `${transfer} (repeat the command, or see the window)`]),
      ...lost.writes.map((write) => ['Lost:', describeLostWrite(write)]),
      ...(lost.omitted > 0 ? [['Lost:', `and ${lost.omitted} more before these`]] : []),
    ];
    const hasLosses = lost.writes.length + lost.omitted > 0;
    const advice = dismiss ? 'These losses are now dismissed.' : '“gangway doctor --dismiss” clears the list.';
    await printLines([
      ...formatTable(facts, 'l'),
      ...(diagnosis ? diagnosisLines(diagnosis) : []),
      ...problems.flatMap((problem) => ['', problem]),
      ...(hasLosses ? ['', `Check each file with lost data, and save it again. ${advice}`] : []),
      ...(diagnosis || problems.length > 0 || hasLosses ? [] : ['', 'All is well.']),
    ]);
  }
  return diagnosis || problems.length > 0 ? EXIT.failure : EXIT.success;
}
