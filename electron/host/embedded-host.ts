// VirtualBox's shared-folder service over local folders: the demo's host, `gangway host`, and the host of every test.
// It follows recordings of the real one, defects included, and shares only wire formats with Gangway's client.
//
// Glossary
//   connection  One socket or one in-process transport. It holds clients.
//   client      One user of the service, with its own encoding, mappings and handles.
//   share       A named folder. Its root is the number by which calls name it.
//   mapping     A client's hold on a share. A share that is removed stays listed, dead, until its last mapping goes.
//   handle      The number of an open file or folder. All clients draw on one set of numbers.
//   refusal     A failing status, thrown to end a call.
//   behaviour   What kind of host this is, for all calls. A fault is aimed at single calls.
//
// Parts. Each imports only from those below it.
//   server/   `gangway host`: this host on a Unix socket, and its faults as text.
//   demo/     The files of the demo share.
//   traffic/  The way of a call to the service and back: quotas, faults, delays, the order of replies.
//   service/  The functions of the protocol.
//   systems/  What the host's operating system decides: Linux, macOS or Windows, each played on the local disk.
//   state/    What is remembered between calls: clients, shares, handles, free space.
//
// Like VirtualBox, it carries out one call at a time, so nothing from service/ down awaits.
import { realpathSync, statSync } from 'node:fs';
import { systemClock } from '../base/clock';
import type { Transport } from '../hgcm/transport';
import { STATUS } from '../shfl/status';
import { DEFAULT_BEHAVIOUR, type Behaviour } from './behaviour';
import { CallFaults, type CallMatch, type Fault } from './traffic/call-faults';
import { Connection, type Exchange, type Peer } from './traffic/connection';
import { DelayLine } from './traffic/delay-line';
import { Disk } from './state/disk';
import { HandleTable, type Claim } from './state/handles';
import { LocalTransport } from './traffic/local-transport';
import { ReplyShuffler } from './traffic/reply-shuffler';
import { isFileCall, type CallName } from './service/dispatch';
import type { ShareSpec } from './share-spec';
import { ShareTable } from './state/shares';
import { systemChooser } from './systems/systems';

export type { Behaviour };

export interface HostStatistics {
  /** Functions that were never called are left out. */
  calls: Partial<Record<CallName, number>>;
  /** All calls but those that set a client up, or list and map shares. */
  fileCalls: number;
  openHandles: number;
  peakOpenHandles: number;
  /** A socket's calls are taken one at a time, so there they overlap only if they are delayed or held. */
  peakBufferBytes: number;
}

/** The host, with switches for what can go wrong. */
export class EmbeddedHost {
  readonly behaviour: Behaviour;
  readonly #state: Exchange;

  constructor(shares: ShareSpec[], behaviour: Partial<Behaviour> = {}) {
    this.behaviour = { ...DEFAULT_BEHAVIOUR, ...behaviour };
    const state = {
      behaviour: this.behaviour,
      shares: new ShareTable(),
      handles: new HandleTable(),
      disk: new Disk(this.behaviour),
    };
    this.#state = {
      ...state,
      system: systemChooser(state),
      faults: new CallFaults(),
      delayLine: new DelayLine(),
      shuffler: new ReplyShuffler(),
      holds: new Set(),
      connections: new Set(),
      traffic: { calls: {}, bufferBytes: 0, peakBufferBytes: 0, clientCount: 0, lastClientId: 0 },
    };
    for (const share of shares) this.addShare(share);
  }

  /** A new connection within this process. The clock decides when it gives up on an answer. */
  attach(clock = systemClock): Transport {
    return new LocalTransport((peer) => this.accept(peer), clock);
  }

  accept(peer: Peer): Connection {
    return new Connection(this.#state, peer);
  }

  addShare(share: ShareSpec): void {
    this.#state.shares.add(share);
  }

  /** While any client maps it, it stays listed under its root, dead. Added again, it gets another root. */
  removeShare(name: string): void {
    this.#state.shares.remove(name);
  }

  /** Matching calls get this status, and are not carried out. */
  failCall(match: CallMatch, status: number): Fault {
    return this.#state.faults.add(match, { kind: 'fail', status });
  }

  /** Matching calls are carried out. Then a transport in this process rejects with EINTR, and a socket is closed. */
  loseAnswer(match: CallMatch): Fault {
    return this.#state.faults.add(match, { kind: 'lose-answer' });
  }

  /** Matching calls are carried out, and no answer ever comes. The connection stays, and other calls are answered. */
  swallowAnswer(match: CallMatch): Fault {
    return this.#state.faults.add(match, { kind: 'swallow-answer' });
  }

  /**
   * Matching calls wait for `release`, before or after they are carried out. Others overtake them, so that a test can
   * choose an order. Calls of unknown functions do not: to a client that probes, a held call is slow and not lost.
   */
  holdCall(match: CallMatch, stage: 'before' | 'after' = 'before'): Fault {
    let release: (() => void) | undefined;
    const released = new Promise<void>((resolve) => (release = resolve));
    return this.#state.faults.add(match, { kind: stage === 'before' ? 'hold-call' : 'hold-answer', released }, release);
  }

  /** Disarms the four faults above. Calls that are held already stay so until their release. */
  clearCallFaults(): void {
    this.#state.faults.clear();
  }

  /**
   * Another program opens a file as Windows programs do: it cannot be renamed, replaced or removed, nor by default
   * opened for writing. Returns the function that closes it. Like a scanner, it lets go after `refusals` failed calls.
   */
  holdFile(
    localPath: string,
    { deniesRead = false, deniesWrite = true, sharesDeletion = false, refusals = Infinity } = {},
  ): () => void {
    const { foreignClaims } = this.#state.handles;
    const letGo = () => void foreignClaims.delete(claim);
    const claim: Claim = {
      path: realpathSync(localPath),
      identity: statSync(localPath, { bigint: true }),
      reads: true,
      writes: false,
      deniesRead,
      deniesWrite,
      sharesDeletion,
      onRefusal() {
        if (--refusals <= 0) letGo();
      },
    };
    foreignClaims.add(claim);
    return letGo;
  }

  /** Ends every connection. New ones are still accepted. */
  dropConnections(): void {
    for (const connection of this.#state.connections) connection.close();
  }

  /** Restores a saved VM: handles are lost, and a share that is mapped ignores case until its last mapping goes. */
  restore(): void {
    this.loseHandles();
    this.#state.shares.forgetCaseSensitivity();
  }

  /** One half of a restore: clients and roots stay, handles go, and their numbers start again from 1. */
  loseHandles(): void {
    this.#state.handles.reset();
    this.#state.shares.endWaits(STATUS.TRY_AGAIN);
  }

  statistics(): HostStatistics {
    const { traffic, handles } = this.#state;
    const fileCalls = Object.entries(traffic.calls).filter(([name]) => isFileCall(name));
    return {
      calls: { ...traffic.calls },
      fileCalls: fileCalls.reduce((sum, [, count]) => sum + count, 0),
      openHandles: handles.count,
      peakOpenHandles: handles.peakCount,
      peakBufferBytes: traffic.peakBufferBytes,
    };
  }

  resetStatistics(): void {
    const { traffic, handles } = this.#state;
    traffic.calls = {};
    traffic.peakBufferBytes = traffic.bufferBytes;
    handles.peakCount = handles.count;
  }
}
