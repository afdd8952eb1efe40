import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Transport } from '../hgcm/transport';
import { STATUS } from '../shfl/status';
import { DEFAULT_BEHAVIOUR, type Behaviour } from './behaviour';
import { CallFaults, type CallMatch, type Fault } from './call-faults';
import { Connection, type Exchange, type Peer } from './connection';
import { DelayLine } from './delay-line';
import { Disk } from './disk';
import { HandleTable } from './handles';
import { LocalTransport } from './local-transport';
import { ReplyShuffler } from './reply-shuffler';
import type { CallName } from './service';
import type { ShareSpec } from './share-spec';
import { ShareTable } from './shares';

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

const SET_UP_CALL = /MAP|^SET_(UTF8|SYMLINKS|ERROR_STYLE)$|^QUERY_FEATURES$/;

export const isFileCall = (name: string): boolean => !SET_UP_CALL.test(name);

/** VirtualBox's shared-folder service over local folders, defects included, with switches for what can go wrong. */
export class EmbeddedHost {
  readonly behaviour: Behaviour;
  private readonly state: Exchange;

  constructor(shares: ShareSpec[], behaviour: Partial<Behaviour> = {}) {
    this.behaviour = { ...DEFAULT_BEHAVIOUR, ...behaviour };
    this.state = {
      behaviour: this.behaviour,
      shares: new ShareTable(),
      handles: new HandleTable(),
      disk: new Disk(this.behaviour),
      faults: new CallFaults(),
      delayLine: new DelayLine(),
      shuffler: new ReplyShuffler(),
      connections: new Set(),
      traffic: { calls: {}, bufferBytes: 0, peakBufferBytes: 0, clientCount: 0, lastClientId: 0 },
    };
    for (const share of shares) this.addShare(share);
  }

  /** A new connection within this process. */
  attach(): Transport {
    return new LocalTransport((peer) => this.accept(peer));
  }

  accept(peer: Peer): Connection {
    return new Connection(this.state, peer);
  }

  addShare(share: ShareSpec): void {
    this.state.shares.add(share);
  }

  /** While any client maps it, it stays listed under its root, dead. Added again, it gets another root. */
  removeShare(name: string): void {
    this.state.shares.remove(name);
  }

  /** Matching calls get this status, and are not carried out. */
  failCall(match: CallMatch, status: number): Fault {
    return this.state.faults.add(match, { kind: 'fail', status });
  }

  /** Matching calls are carried out. Then a transport in this process rejects with EINTR, and a socket is closed. */
  loseAnswer(match: CallMatch): Fault {
    return this.state.faults.add(match, { kind: 'lose-answer' });
  }

  /** Matching calls are carried out, and no answer ever comes. The connection stays, and other calls are answered. */
  swallowAnswer(match: CallMatch): Fault {
    return this.state.faults.add(match, { kind: 'swallow-answer' });
  }

  /** Matching calls wait for `release`, before or after they are carried out. Others overtake them. */
  holdCall(match: CallMatch, stage: 'before' | 'after' = 'before'): Fault {
    let release: (() => void) | undefined;
    const released = new Promise<void>((resolve) => (release = resolve));
    return this.state.faults.add(match, { kind: stage === 'before' ? 'hold-call' : 'hold-answer', released }, release);
  }

  /** Disarms the four faults above. Calls that are held already stay so until their release. */
  clearCallFaults(): void {
    this.state.faults.clear();
  }

  /**
   * Another program opens a file as Windows programs do: it cannot be renamed, replaced or removed, nor by default
   * opened for writing. Returns the function that closes it.
   */
  holdFile(localPath: string, { deniesRead = false, deniesWrite = true } = {}): () => void {
    const identity = statSync(localPath, { bigint: true });
    const claim = { path: resolve(localPath), identity, reads: true, writes: false, deniesRead, deniesWrite };
    this.state.handles.foreignClaims.add(claim);
    return () => this.state.handles.foreignClaims.delete(claim);
  }

  /** Ends every connection. New ones are still accepted. */
  dropConnections(): void {
    for (const connection of this.state.connections) connection.close();
  }

  /** Restores a saved VM: handles are lost, and a share that is mapped ignores case until its last mapping goes. */
  restore(): void {
    this.loseHandles();
    this.state.shares.forgetCaseSensitivity();
  }

  /** One half of a restore: clients and roots stay, handles go, and their numbers start again from 1. */
  loseHandles(): void {
    this.state.handles.reset();
    this.state.shares.endWaits(STATUS.TRY_AGAIN);
  }

  statistics(): HostStatistics {
    const { traffic, handles } = this.state;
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
    const { traffic, handles } = this.state;
    traffic.calls = {};
    traffic.peakBufferBytes = traffic.bufferBytes;
    handles.peakCount = handles.count;
  }
}
